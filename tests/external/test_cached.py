"""The cache of an external store's answers."""

from concurrent.futures import ThreadPoolExecutor

from lodserver.external.store import AnswerCache


def test_a_full_cache_drops_only_what_was_used_least_recently():
    kept = AnswerCache(max_rows=10)
    kept.put("a", "first", 4)
    kept.put("b", "second", 4)
    kept.get("a")
    kept.put("c", "third", 4)
    assert [kept.get(key) for key in "abc"] == ["first", None, "third"]


def test_an_answer_larger_than_the_cache_is_kept_alone():
    kept = AnswerCache(max_rows=10)
    kept.put("small", 1, 1)
    kept.put("large", 2, 11)
    assert (kept.get("small"), kept.get("large")) == (None, 2)


def test_a_kept_none_differs_from_nothing_kept():
    kept = AnswerCache(max_rows=10)
    kept.put("known", None, 1)
    assert (kept.get("known", "unknown"), kept.get("other", "unknown")) == (None, "unknown")


def test_threads_share_it():
    kept = AnswerCache(max_rows=20)

    def use(start):
        for number in range(start, start + 5000):
            key = number % 50
            kept.put(key, key, 3)
            assert kept.get(key, key) == key

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(use, range(4)))

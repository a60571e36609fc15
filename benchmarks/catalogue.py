"""A catalogue of any size, made by recombining the fields of real records."""

import gzip
import random
import re
from pathlib import Path

from pymarc import Field, Indicators, MARCReader, Record, Subfield, XMLWriter

SOURCE = Path(__file__).resolve().parents[2] / "shared/data/marc-early/end-2016-rebuilt.mrc.gz"
# The source describes every half title and bookplate. An ordinary record has these.
_KEPT = ("005", "008", "035", "040", "041", "090", "250", "260", "300", "651", "655", "752")
_RECORDS_PER_PERSON = 4


def write_records(path: Path, count: int) -> None:
    """MARCXML with `count` distinct records of about 28 triples each, the same in every run."""
    with gzip.open(SOURCE) as stream:
        models = [record for record in MARCReader(stream) if record and "245" in record]
    chance = random.Random(0)
    people = _people(models, count // _RECORDS_PER_PERSON + 1, chance)
    topics = [field for record in models for field in record.get_fields("650")]
    words = [w for record in models for w in re.findall(r"\b[a-z]{4,}\b", record["245"].value())]
    with path.open("wb") as stream:
        writer = XMLWriter(stream)
        for number in range(count):
            model = chance.choice(models)
            title = f"{model['245'].get('a', 'Tales').rstrip(' .,:;/')} :"
            subtitle = " ".join(chance.sample(words, 5))
            record = Record(leader=str(model.leader))
            record.add_ordered_field(
                Field("001", data=f"b{number:07}"),
                *model.get_fields(*_KEPT),
                *model.get_fields("050", "246", "490")[:2],
                *model.get_fields("500")[:3],
                *model.get_fields("520")[:1],
                _field("100", _popular(people, chance)),
                _field("245", [Subfield("a", title), Subfield("b", f"{subtitle}.")]),
                *chance.sample(topics, chance.choice((1, 2, 2, 3))),
            )
            for tag, share in (("600", 0.1), ("700", 0.6), ("700", 0.2)):
                if chance.random() < share:
                    record.add_ordered_field(_field(tag, _popular(people, chance)))
            writer.write(record)
            stream.write(b"\n")
        writer.close(close_fh=False)


def _people(models: list[Record], count: int, chance: random.Random) -> list[list[Subfield]]:
    names = [f.get("a", "").split(",") for r in models for f in r.get_fields("100", "700")]
    names = [name for name in names if len(name) > 1 and name[1].strip()]
    people = []
    for _ in range(count):
        born = chance.randrange(1620, 1820)
        died = born + chance.randrange(25, 90)
        dates = chance.choice([f"{born}-{died}."] * 5 + [f"{born}?-{died}.", f"d. {died}.", ""])
        name = Subfield("a", f"{chance.choice(names)[0]},{chance.choice(names)[1]},")
        people.append([name, Subfield("d", dates)] if dates else [name])
    return people


def _popular(people: list[list[Subfield]], chance: random.Random) -> list[Subfield]:
    """A few people write many books, and most write one or two."""
    return people[int(len(people) * chance.random() ** 2)]


def _field(tag: str, subfields: list[Subfield]) -> Field:
    return Field(tag, Indicators("1", "0"), subfields)

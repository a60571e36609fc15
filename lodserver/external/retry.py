"""When a request to a store is sent again."""

from typing import Any, Self

from urllib3.exceptions import ReadTimeoutError
from urllib3.util import Retry


class RetryUnlessTimedOut(Retry):
    """Repeats a request whose connection broke. A slow one would only be slow once more."""

    def increment(self, *arguments: Any, **options: Any) -> Self:
        if isinstance(options.get("error"), ReadTimeoutError):
            raise options["error"]
        return super().increment(*arguments, **options)

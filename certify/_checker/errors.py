"""How the checker says no."""


class Rejected(Exception):
    """A step of a certificate does not establish what it must."""

    def __init__(self, reason: str, step: str = "") -> None:
        super().__init__(reason, step)
        self.reason = reason
        self.step = step

    def __str__(self) -> str:
        return f"{self.step}: {self.reason}" if self.step else self.reason


class Unsupported(Rejected):
    """The claim is outside the class that the rules cover, or beyond a stated limit."""

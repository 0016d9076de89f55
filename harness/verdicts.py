"""The one verdict type."""

from enum import StrEnum


class Verdict(StrEnum):
    AC = "AC"
    WA = "WA"
    TLE = "TLE"
    MLE = "MLE"
    OLE = "OLE"
    RTE = "RTE"
    CE = "CE"
    JE = "JE"
    SKIP = "SKIP"

    @property
    def failed(self) -> bool:
        return self not in (Verdict.AC, Verdict.SKIP)

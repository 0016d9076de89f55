"""Which files a source may bring along. docs/confinement.md states the rule."""

from dataclasses import dataclass
from pathlib import Path

PACKAGE_MARKERS = ("problem.yaml", "problem.xml")
HEADER_SUFFIXES = (".h", ".hh", ".hpp", ".hxx")
_TEST_SUFFIXES = (".in", ".ans", ".out", ".a")


@dataclass(frozen=True)
class Reach:
    own_folder_only: bool = False
    allowed: tuple[Path, ...] = ()
    """What --allow-read names."""
    tests: frozenset[str] = frozenset()
    trusted: bool = False
    """The judge's own side may use a package's files, and links that its user made."""

    def refusal(self, file: Path, home: Path) -> str | None:
        """Why a source in the folder `home` may not have this file."""
        real = file.resolve()
        if str(real) in self.tests or real.suffix.lower() in _TEST_SUFFIXES:
            return "it is a test"
        if any(real.is_relative_to(each.resolve()) for each in self.allowed):
            return None
        roots = [home] if self.own_folder_only else [home, Path.cwd(), *_work_tree(home)]
        inside = [
            path.relative_to(root)
            for path in ((real, file) if self.trusted else (real,))
            for root in roots
            if path.is_relative_to(root)
        ]
        if not inside:
            where = (
                "its own folder"
                if self.own_folder_only
                else "the working folder and the Git work tree"
            )
            return f"it lies outside {where}; see --allow-read"
        if all(any(part.startswith(".") for part in each.parts) for each in inside):
            return "it is hidden; see --allow-read"
        package = next(
            (
                each
                for each in real.parents
                if any((each / name).is_file() for name in PACKAGE_MARKERS)
            ),
            None,
        )
        if package and not self.trusted:
            # A package's own submission keeps what lies beside it.
            beside = real.parent == home != package
            if not beside and not (
                real.is_relative_to(home)
                and real.suffix in HEADER_SUFFIXES
                and home.is_relative_to(package)
            ):
                return f"it belongs to the package {package}; see --allow-read"
        return None


def _work_tree(folder: Path) -> list[Path]:
    return [each for each in (folder, *folder.parents) if (each / ".git").exists()][:1]

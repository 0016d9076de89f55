"""Makes one file to submit from a source and the user's own files that it uses.

The compiler says which files those are, and each bundle is held to the source before it is given.
"""

from harness.building.build import Compile
from harness.building.bundling.crates import bundle_rust
from harness.building.bundling.headers import bundle_c
from harness.building.families import C_FAMILIES, family
from harness.building.programs import Program
from harness.errors import InputError


def can_be_bundled(program: Program) -> bool:
    is_one_unit = program.files.keys() - program.dependencies == {program.entry}
    return is_one_unit and family(program.language) in (*C_FAMILIES, "rust")


def bundle(program: Program, run: Compile) -> bytes:
    """Raises InputError unless one file can do what the program does."""
    if not can_be_bundled(program):
        raise InputError(f"{program.name} cannot be bundled: give one source in C, C++ or Rust")
    if family(program.language) == "rust":
        return bundle_rust(program, run)
    return bundle_c(program, run)

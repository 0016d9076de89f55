"""When a bundle is cut or refused. test_as_in_the_terminal.py runs those that are given."""

import pytest
from support import need

PACKAGE = "[package]\nname = '%s'\nversion = '0.1.0'\nedition = '%s'\n"
USES_KIT = PACKAGE % ("sol", 2021) + "[dependencies]\nkit = { path = 'kit' }"
LONG_COMMENT = "// " + "word " * 14_000 + "\n"
COMMENTED = {
    "a.cpp": {
        "a.cpp": '#include "n.h"\n#include <cstdio>\nint main() { printf("%d%s", N, R"(\n\n// kept)"); }',
        "n.h": LONG_COMMENT + "#define N 1 /* one\n */ + 2 // two\n\n\n",
    },
    "a.rs": {
        "a.rs": 'mod n;\nfn main() { print!("{}{}", n::N, r"\n\n// kept"); }',
        "n.rs": LONG_COMMENT + "/** /* one */ */ pub const N: u8 = 1/**/+ 2; // two",
    },
}


@pytest.mark.parametrize("main", COMMENTED)
def test_comments_are_left_out_only_of_a_large_bundle(here, main):
    need("rustc" if main == "a.rs" else "g++")
    here.tree(".", COMMENTED[main])
    done = here.run("bundle", main)
    assert len(done.stdout) < 300 and "comments" in done.stderr
    assert here.run("run", here.write(f"alone/{main}", done.stdout)).stdout == "3\n\n// kept"
    here.tree(".", {name: e.replace(LONG_COMMENT, "") for name, e in COMMENTED[main].items()})
    assert "// two" in here.run("bundle", main).stdout


REFUSED = {
    "would change": {
        "a.cpp": '#define LEVEL __INCLUDE_LEVEL__\n#include "n.h"\nint main() { return n; }',
        "n.h": "int n = LEVEL;",
    },
    "is not taken along": {"a.cpp": '#include ".hidden/n.h"', ".hidden/n.h": ""},
    "mistyped.h": {"a.cpp": '#include "mistyped.h"'},
    "another value": {"a.rs": 'mod n;\nfn main() { print!("{}", line!()); }', "n.rs": "\n"},
    "not understood": {
        "a.rs": '#[cfg_attr(all(), path = "m.rs")]\nmod n;\nfn main() { n::f() }',
        "m.rs": 'pub fn f() { print!("m") }',
        "n.rs": "pub fn f() {}",
    },
    "edition 2018": {
        "src/main.rs": "fn main() { kit::f() }",
        "Cargo.toml": USES_KIT,
        "kit/Cargo.toml": PACKAGE % ("kit", 2018),
        "kit/src/lib.rs": "pub fn f() { for _each in [1].into_iter() {} }",
    },
    "procedural macro": {
        "src/main.rs": "fn main() { kit::f!(); }",
        "Cargo.toml": USES_KIT,
        "kit/Cargo.toml": PACKAGE % ("kit", 2021) + "[lib]\nproc-macro = true",
        "kit/src/lib.rs": "use proc_macro::TokenStream as T;\n#[proc_macro] pub fn f(x: T) -> T { x }",
    },
    "CARGO_PKG_NAME": {
        "src/main.rs": 'fn main() { print!("{:?}", option_env!("CARGO_PKG_NAME")); }',
        "Cargo.toml": PACKAGE % ("sol", 2021),
    },
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bundle_that_would_be_another_program_is_refused(here, cause):
    main = next(iter(REFUSED[cause]))
    need("cargo" if main.endswith(".rs") else "g++")
    here.tree(".", REFUSED[cause])
    assert cause in here.error("bundle", main)


def test_a_header_that_only_the_judge_has_stays(here):
    need("g++")
    here.tree(".", {"a.cpp": '#include <atcoder/all>\n#include "n.h"', "n.h": "int n;"})
    done = here.run("bundle", "a.cpp")
    assert done.stdout.split() == ["#include", "<atcoder/all>", "int", "n;"]
    assert "<atcoder/all> is not on this machine" in done.stderr


def test_a_crate_in_the_old_style_with_its_macros(here):
    need("cargo")
    main = """
        #[macro_use] extern crate kit;
        mod inner { pub fn n() -> u8 { twice!(1) } }
        use kit as k;
        fn main() { print!("{}", inner::n() + k::one() * ::kit::one()); }
    """
    library = """
        #![no_std]
        #[macro_export] macro_rules! twice { ($x:expr) => { $crate::one() * 2 * $x }; }
        pub fn one() -> u8 { 1 }
    """
    here.tree("kit", {"Cargo.toml": PACKAGE % ("kit", 2021), "src/lib.rs": library})
    here.tree(".", {"Cargo.toml": USES_KIT, "src/main.rs": main})
    alone = here.write("alone/a.rs", here.run("bundle", "src/main.rs").stdout)
    (here.path / "Cargo.toml").unlink()
    assert here.judge_one(alone)["verdict"] == "AC"


@pytest.mark.parametrize("library", ["libk.a", "libk.so"])
def test_a_folder_of_libraries_counts_only_if_one_is_linked(here, tmp_path_factory, library):
    need("g++")
    source, outside = "int main() {}\n", tmp_path_factory.mktemp("libraries")
    here.write("a.cpp", source)
    (outside / library).write_text("!<arch>\n")
    here.environment |= {"LIBRARY_PATH": str(outside), "CPATH": str(outside)}
    assert here.run("bundle", "a.cpp").stdout == source
    assert here.run("bundle", "a.cpp", "--flags=-lm").stdout == source
    assert "its flags link" in here.run("bundle", "a.cpp", "--flags=-lk", code=2).stderr

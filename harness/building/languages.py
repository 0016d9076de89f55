"""The table of languages, registered like any outside plugin."""

import re
import sys

from harness.building import cargo, go_modules
from harness.building.sanitizers import SANITIZER_FLAGS
from harness.building.standards import STANDARD
from harness.building.variables import compilers_words
from harness.plugins.hooks import hookimpl
from harness.plugins.types import Language


def _c_family(name: str, suffixes: tuple[str, ...], usual: str) -> Language:
    """CC or CXX may name another compiler than the first word of `usual`."""
    default, standard = usual.split()
    named = compilers_words(name)
    # A standard that the variable names comes after ours, and so takes its place.
    own = [each for each in named if re.fullmatch(STANDARD, each)]
    compiler = " ".join(
        [*([each for each in named if each not in own] or [default]), standard, *own]
    )
    # On macOS the main thread's stack is fixed by the linker, and programs are never static.
    linking = "-Wl,-stack_size,0x20000000" if sys.platform == "darwin" else "-static"
    return Language(
        name,
        suffixes,
        compile=compiler + " -O2 -pipe -pthread -DONLINE_JUDGE {sources} {flags} -o main -lm",
        run="{dir}/main",
        # A static program starts in a third of the time; sanitizers cannot be linked so.
        optional_flags=linking,
        warning_flags="-Wreturn-type -Wuninitialized -Warray-bounds -Wformat -Wsequence-point",
        debug_flags=f"{SANITIZER_FLAGS} -D_GLIBCXX_DEBUG",
        out_of_memory="std::bad_alloc",
    )


def _python(
    name: str, suffixes: tuple[str, ...], command: str, shebang: str, heap: str = ""
) -> Language:
    return Language(
        name,
        suffixes,
        compile=f"{command} -E -s -m py_compile {{main}}",
        run=f"{command} {{flags}} {{dir}}/{{main}}",
        shebang=shebang,
        out_of_memory="MemoryError",
        heap_variables=heap,
        debug_flags="" if name == "python2" else "-X faulthandler",
        needs_utf8=name != "python2",
    )


# The heap stays under the limit so that garbage is collected before it counts as MLE.
_JAVA = (
    "java -XX:+UseSerialGC -XX:-UsePerfData -Xmx{heap}m -Xmn{young}m -Xss{stack}m "
    "-Dfile.encoding=UTF-8 -DONLINE_JUDGE=true"
)

LANGUAGES = (
    _c_family("c", (".c",), "gcc -std=gnu17"),
    _c_family("cpp", (".cpp", ".cc", ".cxx", ".c++", ".C"), "g++ -std=gnu++20"),
    Language(
        "java",
        (".java",),
        compile="javac -J-XX:+UseSerialGC -encoding UTF-8 {flags} -d . {sources}",
        run=_JAVA + " -cp {dir} {class}",
        out_of_memory="java.lang.OutOfMemoryError",
        needs_utf8=True,
    ),
    Language(
        "kotlin",
        (".kt",),
        compile="kotlinc -J-Xmx1g {flags} {sources} -include-runtime -d main.jar",
        run=_JAVA + " -cp {dir}/main.jar {class}",
        out_of_memory="java.lang.OutOfMemoryError",
        needs_utf8=True,
    ),
    _python("python3", (".py", ".py3"), "python3", ""),
    _python("pypy", (".pypy",), "pypy3", "pypy", "PYPY_GC_MAX_DELTA={young}MB PYPY_GC_NURSERY=1MB"),
    _python("python2", (".py2",), "python2", "python2"),
    Language(
        "rust",
        (".rs",),
        compile="rustc -O --edition=2021 --crate-name main {flags} {main} -o main",
        run="{dir}/main",
        needs=("cc",),
        project=cargo.project_of,
        debug_flags="-g -C debug-assertions=on -C overflow-checks=on",
        out_of_memory="memory allocation of",
        needs_utf8=True,
    ),
    Language(
        "go",
        (".go",),
        compile="go build {flags} -o main {sources}",
        run="{dir}/main",
        project=go_modules.project_of,
        out_of_memory="runtime: out of memory",
        heap_variables="GOMEMLIMIT={heap}MiB",
        needs_utf8=True,
    ),
    Language(
        "javascript",
        (".js", ".mjs", ".cjs"),
        compile="node --check {main}",
        run="node --max-old-space-size={heap} --stack-size={stack}000 {flags} {dir}/{main}",
        heap_variables="NODE_OPTIONS=--max-semi-space-size={young}",
        out_of_memory="JavaScript heap out of memory",
    ),
    Language(
        "csharp",
        (".cs",),
        compile="mcs -optimize+ -d:ONLINE_JUDGE -r:System.Numerics {flags} -out:main.exe {sources}",
        run="mono {dir}/main.exe",
        out_of_memory="System.OutOfMemoryException",
        debug_flags="-checked+",
    ),
    Language(
        "pascal",
        (".pas", ".pp", ".dpr"),
        compile="fpc -O2 -l- -v0e -Sgc -dONLINE_JUDGE {flags} -o./main {main}",
        run="{dir}/main",
        debug_flags="-gl -Cr -Co",
    ),
    Language(
        "ruby",
        (".rb",),
        compile="ruby -c {main}",
        run="ruby {flags} {dir}/{main}",
        out_of_memory="NoMemoryError",
    ),
    Language("bash", (".sh",), run="bash {dir}/{main}"),
)


@hookimpl
def harness_languages() -> tuple[Language, ...]:
    return LANGUAGES

"""Makes JVM programs work whatever their file, class or package is called."""

import io
import re
import struct
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath

LIBRARIES = "harness_libraries"
"""The folder of a build that holds the user's CLASSPATH."""
NOT_CODE = rb'(?s)//[^\n]*|/\*.*?\*/|""".*?"""|"(?:\\.|[^"\\])*"|\'(?:\\.|[^\'\\])*\''
_LANDMARKS = rb"[{}]|\bpublic\s[^{};]*?\b(?:class|interface|enum|record)\s+([\w$\x80-\xff]+)"
# Bytes after the tag of each constant that is not a string (JVM specification, 4.4).
_CONSTANT_SIZES = {5: 8, 6: 8, 7: 2, 8: 2, 15: 3, 16: 2, 19: 2, 20: 2}
_STATIC = 0x0008


def named_after_public_classes(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """javac insists that a public class lives in a file of its name."""
    renamed = {}
    for name, source in files.items():
        if name.endswith(".java") and (public := _public_class(source)):
            wanted = str(PurePosixPath(name).with_stem(public))
            name = name if wanted in files or wanted in renamed else wanted
        renamed[name] = source
    return renamed


def _public_class(source: bytes) -> str | None:
    depth = 0
    for landmark in re.finditer(_LANDMARKS, re.sub(NOT_CODE, b" ", source)):
        if landmark[1] and depth == 0:
            return landmark[1].decode(errors="replace")
        depth += {b"{": 1, b"}": -1}.get(landmark[0], 0)
    return None


def main_class(files: Mapping[str, bytes], preferred: list[str]) -> str | None:
    """The compiled class with a `main` method; among several, the first that is `preferred`."""
    found = [name for name, code in _classes(files) if _has_main(code)]
    for wanted in (*preferred, "Main", "MainKt"):
        for name in found:
            if wanted in (name, name.rpartition(".")[2]):
                return name
    return min(found, key=lambda name: ("$" in name, name), default=None)


def _classes(files: Mapping[str, bytes]) -> Iterator[tuple[str, bytes]]:
    for name, code in files.items():
        if name.endswith(".class") and not name.startswith(LIBRARIES):
            yield name.removesuffix(".class").replace("/", "."), code
    import zipfile  # It is slow to import, and only a build for the JVM needs it.

    if zipfile.is_zipfile(archive := io.BytesIO(files.get("main.jar", b""))):
        with zipfile.ZipFile(archive) as jar:
            for name in jar.namelist():
                if name.endswith(".class") and not name.startswith(("kotlin/", "META-INF/")):
                    yield name.removesuffix(".class").replace("/", "."), jar.read(name)


def _has_main(code: bytes) -> bool:
    """Looks for a method entry: static, named main, taking an array of strings."""
    strings: dict[bytes, bytes] = {}
    offset, index = 10, 1
    while index < int.from_bytes(code[8:10]) and offset < len(code):
        tag = code[offset]
        size = _CONSTANT_SIZES.get(tag, 4)
        if tag == 1:
            size = 2 + int.from_bytes(code[offset + 1 : offset + 3])
            strings[code[offset + 3 : offset + 1 + size]] = struct.pack(">H", index)
        offset += 1 + size
        index += 2 if size == 8 and tag != 1 else 1
    name, signature = strings.get(b"main"), strings.get(b"([Ljava/lang/String;)V")
    if not name or not signature:
        return False
    entries = re.finditer(b"(?s)(?=(..)" + re.escape(name + signature) + b")", code[offset:])
    return any(int.from_bytes(entry[1]) & _STATIC for entry in entries)

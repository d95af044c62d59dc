"""Prints the licences of all crates that are compiled into expressc for a target triple."""

import json
import re
import subprocess
import sys
from pathlib import Path

NOTICE_FILE = re.compile(r"(licen[cs]e|copying|copyright|notice|unlicense)", re.IGNORECASE)
# Folders whose files are not compiled in.
UNUSED = {"tests", "test", "benches", "examples", "doc", "docs", "bin"}
RULE = "=" * 80


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked"]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def linked_crates(triple: str) -> list[dict]:
    """Those from a registry. Macros and build tools leave no code of their own in the program."""
    edges = ["--edges", "normal,no-proc-macro", "--target", triple]
    tree = cargo("tree", "--package", "expressc", *edges, "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", triple))
    crates = [it for it in metadata["packages"] if (it["name"], f"v{it['version']}") in linked]
    return sorted((it for it in crates if it["source"]), key=lambda it: (it["name"], it["version"]))


def texts_of(crate: dict) -> list[str]:
    """Its licence files at any depth, since a crate may carry the sources of a C library."""
    folder = Path(crate["manifest_path"]).parent
    files = [
        path
        for path in sorted(folder.rglob("*"))
        if path.is_file()
        and NOTICE_FILE.match(path.name)
        and path.suffix != ".rs"
        and UNUSED.isdisjoint(path.relative_to(folder).parts)
    ]
    texts = [path.read_text(encoding="utf-8", errors="replace").strip() for path in files]
    return texts or [standard_text(crate)]


def standard_text(crate: dict) -> str:
    """For a crate that names its licence and has no file with it."""
    choices = re.split(r" OR |/", crate["license"] or "")
    if "Apache-2.0" in choices:
        return Path("LICENSE-APACHE").read_text(encoding="utf-8").strip()
    if "MIT" in choices:
        terms = Path("LICENSE-MIT").read_text(encoding="utf-8")
        owners = ", ".join(crate["authors"]) or f"the authors of {crate['name']}"
        return f"Copyright (c) {owners}\n\n{terms[terms.index('Permission') :].strip()}"
    sys.exit(f"{crate['name']} has no licence file, and names `{crate['license']}`")


def main() -> None:
    users: dict[str, list[str]] = {}
    for crate in linked_crates(sys.argv[1]):
        for text in dict.fromkeys(texts_of(crate)):
            users.setdefault(text, []).append(f"{crate['name']} {crate['version']} ({crate['license']})")
    sys.stdout.reconfigure(encoding="utf-8")
    print("expressc holds code from the crates below. Each licence follows those that have it.")
    print("It also holds parts of Rust's standard library (MIT OR Apache-2.0).")
    for text, crates in users.items():
        print("", RULE, *crates, RULE, "", text, sep="\n")


if __name__ == "__main__":
    main()

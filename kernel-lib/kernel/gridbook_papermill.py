"""Teaches papermill to write parameters in TypeScript, for gridbook's kernel.

Running this file installs it into the Python that runs it, if that Python has papermill and is not externally
managed. papermill has no entry point for translators, so the module is registered as an engine, which papermill imports
when it starts.
"""

import importlib.util
import json
import os
import re
import site
import sys
import sysconfig
from pathlib import Path

EXTERNALLY_MANAGED_STATUS = 3
DECLARATION = re.compile(r"^(?:const|let|var)\s+([\w$]+)\s*(?::\s*([^=]+?))?\s*=\s*(.*?);?\s*(?://\s+(.*))?$", re.M)


def register() -> type:
    """Registers the translator, and returns papermill's usual engine."""
    from papermill.models import Parameter
    from papermill.translators import Translator, papermill_translators

    class TypeScriptTranslator(Translator):
        @classmethod
        def codify(cls, parameters: dict, comment: str = "Parameters") -> str:
            lines = [f"const {name} = {json.dumps(value, default=str)};\n" for name, value in parameters.items()]
            return "// Parameters from papermill\n" + "".join(lines)

        @classmethod
        def inspect(cls, parameters_cell: dict) -> list:
            found = DECLARATION.findall(parameters_cell["source"])
            return [Parameter(name, kind or "None", default, text) for name, kind, default, text in found]

    papermill_translators.register("gridbook", TypeScriptTranslator)
    from papermill.engines import NBClientEngine

    return NBClientEngine


def is_externally_managed() -> bool:
    """PEP 668: a marker file says that only the system's package manager may change this Python, or its user's folder."""
    is_virtual = sys.prefix != sys.base_prefix
    return not is_virtual and Path(sysconfig.get_path("stdlib"), "EXTERNALLY-MANAGED").is_file()


def install(version: str) -> Path:
    """Copies this module beside the installed packages, with the records that let pip remove it."""
    folder = Path(sysconfig.get_path("purelib"))
    if not os.access(folder, os.W_OK):
        folder = Path(site.getusersitepackages())
    records = f"gridbook_papermill-{version}.dist-info"
    files = {
        "gridbook_papermill.py": Path(__file__).read_text(encoding="utf-8"),
        f"{records}/METADATA": f"Metadata-Version: 2.1\nName: gridbook-papermill\nVersion: {version}\n",
        f"{records}/entry_points.txt": "[papermill.engine]\ngridbook = gridbook_papermill:Engine\n",
    }
    files[f"{records}/RECORD"] = "".join(f"{name},,\n" for name in [*files, f"{records}/RECORD"])
    (folder / records).mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


if __name__ != "__main__":
    Engine = register()
elif not importlib.util.find_spec("papermill"):
    sys.exit(1)
elif is_externally_managed():
    print(sys.executable)
    sys.exit(EXTERNALLY_MANAGED_STATUS)
else:
    print(install(version="1"))

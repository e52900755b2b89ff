// Compiles a folder of Python with the browser's own Python. Usage: node compile.mjs NODE_MODULES FOLDER
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [modules, folder] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(join(modules, "pyodide/pyodide.mjs")));
const python = await loadPyodide();
python.mountNodeFS("/site", folder);

// The grader reads some of its own files as text, so only the others lose their source.
python.runPython(`
from pathlib import Path
from py_compile import PycInvalidationMode, compile

for path in sorted(Path("/site").rglob("*.py")):
    keeps_source = path.is_relative_to("/site/factorkit")
    target = None if keeps_source else f"{path}c"
    needs_docstrings = keeps_source or "pyodide" in str(path) or "hypothesis" in str(path)
    level = 0 if needs_docstrings else 2
    compile(path, target, None, True, level, invalidation_mode=PycInvalidationMode.UNCHECKED_HASH)
    if not keeps_source:
        path.unlink()
`);

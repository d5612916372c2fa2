"""Build .venv for envs/run. A second call waits for the first, and then finds the work done."""

import fcntl
import subprocess
import sys
import venv
from pathlib import Path

root, stamp = Path(sys.argv[1]), sys.argv[2]
folder = root / ".venv"
hint = ""
if sys.version_info >= (3, 14):  # Snakemake's dependency `immutables` has no wheel there
    hint = ". This Python needs a C compiler; or set PYTHON to one of 3.11 to 3.13"
with (root / ".venv.lock").open("w") as lock:
    fcntl.flock(lock, fcntl.LOCK_EX)
    if not (folder / "stamp").exists() or (folder / "stamp").read_text().strip() != stamp:
        print(f"envs/run: building {folder}", flush=True)
        venv.create(folder, clear=True, symlinks=True, with_pip=True)
        python = folder / "bin" / "python"
        install = [python, "-m", "pip", "install", "--quiet", "--no-deps", "--no-compile"]
        # From the root, since pip would read brackets in its path as extras.
        for arguments in ["-r", "envs/requirements.lock"], ["--no-build-isolation", "-e", "."]:
            if subprocess.run([*install, *arguments], cwd=root).returncode:
                sys.exit(f"envs/run: pip failed; its message is above{hint}")
        # On all cores, unlike pip. A job that may not write bytecode would compile its imports.
        compile_all = [
            python,
            "-m",
            "compileall",
            "-qq",
            "-j0",
            "-x",
            "/tests/",
            "src",
            ".venv/lib",
        ]
        subprocess.run(compile_all, cwd=root)
        (folder / "stamp").write_text(stamp)

"""List the samples and pilots that a config does not use, with their size."""

from pathlib import Path

from strebel.workflow.command_line import call_with_flags
from strebel.workflow.costly_files import spare_of


def main(cache: Path, used: dict[str, int], delete: bool) -> None:
    """`used` has the number of chunks of each key."""
    unused: dict[Path, list[Path]] = {}
    for file in sorted([*cache.glob("moduli/**/*.npz"), *cache.glob("torus_*/**/*.npz")]):
        if file.stem.isdecimal() and int(file.stem) >= used.get(file.parent.name, 0):
            unused.setdefault(file.parent, []).append(file)
        elif file.stem.endswith(".proposal") and file.name.split(".")[-3] not in used:
            unused[file] = [file]
    total = 0.0
    for place, files in unused.items():
        total += (size := sum(file.stat().st_size for file in files) / 1e6)
        print(f"{size:10.2f} MB  {place}" + f": {len(files)} chunk(s)" * (place not in files))
        for file in files if delete else ():
            file.unlink()
            spare_of(file).unlink(missing_ok=True)
    advice = "were deleted" if delete else "are not used; the target delete_unused deletes them"
    print(f"{total:10.2f} MB {advice}")


if __name__ == "__main__":
    call_with_flags(main)

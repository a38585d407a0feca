#!/usr/bin/env python3
"""Builds the zip of the Blender extension, for "Install from Disk", and prints its path."""
import argparse
import json
import re
import subprocess
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
WHEEL = re.compile(r"cevian-(?P<version>[\d.]+)-(?P<python>cp311-cp311|cp312-abi3|cp313-cp313)-"
                   r"manylinux\S*_x86_64\.whl")


def manifest_of(wheels: list[Path]) -> str:
    """Blender 4.2 to 5.0 have Python 3.11, and 5.1 has 3.13. It takes the wheel that fits."""
    tags = []
    for wheel in wheels:
        if not (wheel.is_file() and (tag := WHEEL.fullmatch(wheel.name))):
            raise SystemExit(f"{wheel}: this is no wheel of tools/wheel for x86-64 Linux and for "
                             "Blender's Python, which is 3.11 or 3.13")
        tags.append(tag)
    if len({tag["version"] for tag in tags}) > 1:
        raise SystemExit("the wheels have different versions")
    pythons = {tag["python"] for tag in tags}
    keys = dict(
        schema_version="1.0.0", id="cevian", name="Cevian", type="add-on",
        version=tags[0]["version"], maintainer="Cevian", tags=["Mesh", "Bake"],
        tagline="Cut and shatter textured models, with a believable inside",
        license=["SPDX:NOASSERTION"],  # Blender requires the key.
        platforms=["linux-x64"], wheels=[f"./wheels/{wheel.name}" for wheel in wheels],
        blender_version_min="4.2.0" if "cp311-cp311" in pythons else "5.1.0")
    if pythons == {"cp311-cp311"}:
        keys["blender_version_max"] = "5.1.0"  # The first that it does not serve.
    return "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheels", nargs="*", type=Path, metavar="WHEEL",
                        help="ready wheels of tools/wheel; without any, it builds one")
    parser.add_argument("--folder", type=Path, default=ROOT / "build", help="where the zip goes")
    arguments = parser.parse_args()
    wheels = arguments.wheels or [
        Path(subprocess.check_output([ROOT / "tools/wheel"], text=True).strip())]
    manifest = manifest_of(wheels)
    arguments.folder.mkdir(parents=True, exist_ok=True)
    path = arguments.folder / f"cevian-{wheels[0].name.split('-')[1]}-blender-linux-x64.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("blender_manifest.toml", manifest)
        for source in sorted((HERE / "extension").glob("*.py")):
            archive.write(source, source.name)
        for wheel in wheels:
            archive.write(wheel, f"wheels/{wheel.name}")
    print(path)


if __name__ == "__main__":
    main()

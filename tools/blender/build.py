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
WHEEL = re.compile(r"cevian-([\d.]+)-(cp311-cp311|cp312-abi3)-manylinux\S*_x86_64\.whl")
# For a wheel's tags, the first Blender with such a Python, and the first that has a later one.
# Blender refuses a zip that holds both kinds of wheel.
BLENDERS = {"cp311-cp311": dict(blender_version_min="4.2.0", blender_version_max="5.1.0"),
            "cp312-abi3": dict(blender_version_min="5.1.0")}


def manifest_of(wheel: Path, version: str, blenders: dict[str, str]) -> str:
    keys = dict(
        schema_version="1.0.0", id="cevian", name="Cevian", type="add-on", version=version,
        tagline="Cut and shatter textured models, with a believable inside",
        maintainer="Cevian", tags=["Mesh", "Bake"],
        license=["SPDX:NOASSERTION"],  # Blender requires the key.
        platforms=["linux-x64"], wheels=[f"./wheels/{wheel.name}"], **blenders)
    return "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheel", nargs="?", type=Path,
                        help="a ready wheel of tools/wheel; without it, one is built")
    parser.add_argument("--folder", type=Path, default=ROOT / "build", help="where the zip goes")
    arguments = parser.parse_args()
    wheel = arguments.wheel or Path(
        subprocess.check_output([ROOT / "tools/wheel"], text=True).strip())
    if not (wheel.is_file() and (tags := WHEEL.fullmatch(wheel.name))):
        raise SystemExit(f"{wheel}: this is no wheel of tools/wheel for x86-64 Linux and for "
                         "Blender's Python, which is 3.11 or later")
    version, blenders = tags[1], BLENDERS[tags[2]]
    arguments.folder.mkdir(parents=True, exist_ok=True)
    first = blenders["blender_version_min"].removesuffix(".0")
    path = arguments.folder / f"cevian-{version}-blender-{first}-linux-x64.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("blender_manifest.toml", manifest_of(wheel, version, blenders))
        for source in sorted((HERE / "extension").glob("*.py")):
            archive.write(source, source.name)
        archive.write(wheel, f"wheels/{wheel.name}")
    print(path)


if __name__ == "__main__":
    main()

"""Holds the JSON Schemas against the readers. Usage: schemas_test.py CEVIAN"""
import copy
import json
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import jsonschema
import yaml

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
CEVIAN = sys.argv.pop(1)
FOLDER = ROOT / "renderer/schemas"
SCHEMAS = {path.name: json.loads(path.read_text()) for path in FOLDER.glob("*.json")}

# YAML 1.2, which editors read, takes 1e-3 for a number.
yaml.SafeLoader.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"^-?[.\d]+e-?\d+$"),
                                      list("-.0123456789"))


def errors_in(document):
    schema = SCHEMAS["scene.schema.json" if "objects" in document else "curves.schema.json"]
    resolver = jsonschema.RefResolver(f"{FOLDER.as_uri()}/", schema)
    return list(jsonschema.Draft7Validator(schema, resolver=resolver).iter_errors(document))


def keys_named_in(schema):
    children = schema.values() if isinstance(schema, dict) else schema
    own = set(schema.get("properties", ())) if isinstance(schema, dict) else set()
    return own.union(*(keys_named_in(c) for c in children if isinstance(c, (dict, list))))


def places_in(node, path=()):
    yield path, node
    if isinstance(node, (dict, list)):
        for step, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from places_in(child, path + (step,))


def changed(document, path, value):
    if not path:
        return value
    result = copy.copy(document)
    result[path[0]] = changed(document[path[0]], path[1:], value)
    return result


def reader_says(scene):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "scene.yaml")
        file.write_text(yaml.safe_dump(scene).replace("../..", str(ROOT)))
        return subprocess.run([CEVIAN, "render", file, "--quiet", "-o", Path(folder, "out.exr")],
                              capture_output=True, text=True).stderr


def valid_for_reader(scene):
    message = reader_says(scene)
    listed = re.search(r"'bogus'.*\(valid: (.*)\)", message) or re.search(r"mean '(.*)'", message)
    return set(listed[1].split(", ")) if listed else message


class Schemas(unittest.TestCase):
    scene = yaml.safe_load((HERE / "every_key.yaml").read_text())

    def test_the_examples_are_valid(self):
        for schema in SCHEMAS.values():
            jsonschema.Draft7Validator.check_schema(schema)
        examples = list((ROOT / "scenes").rglob("*.yaml"))
        self.assertGreater(len(examples), 15)
        for path in examples + [HERE / "every_key.yaml"]:
            self.assertEqual([e.message for e in errors_in(yaml.safe_load(path.read_text()))], [],
                             path)
        self.assertEqual(reader_says(self.scene), "")

    def test_each_map_takes_the_same_keys(self):
        keys = keys_named_in(SCHEMAS)
        for path, node in places_in(self.scene):
            if not isinstance(node, dict) or path[-1:] in (("fields",), ("parts",)):
                continue
            with self.subTest(path):
                valid = valid_for_reader(changed(self.scene, path, {**node, "bogus": 1}))
                # Keys that choose the map's kind would change what else it takes.
                kinds = {"svg", "curves", "medium", "iso_surface"} - set(node)
                probe = changed(self.scene, path, dict.fromkeys(keys - kinds) | node)
                refused = self.refused_keys(probe, path).union(*(
                    self.refused_keys(changed(self.scene, path, node | {kind: None}), path) & {kind}
                    for kind in kinds))
                self.assertEqual(keys - refused, valid)

    @staticmethod
    def refused_keys(scene, path):
        refused = set()
        for error in errors_in(scene):
            if tuple(error.path) == path and error.validator == "additionalProperties":
                refused |= set(error.instance) - set(error.schema["properties"])
            elif tuple(error.path) == path and "propertyNames" in error.schema_path:
                refused.add(error.instance)
        return refused

    def test_each_word_has_the_same_choices(self):
        checked = set()
        for path, node in places_in(self.scene):
            probe = changed(self.scene, path, "bogus")
            if not isinstance(node, str) or path[-1] == "bounds":
                continue
            for error in errors_in(probe):
                if error.validator == "enum" and tuple(error.validator_value) not in checked:
                    checked.add(tuple(error.validator_value))
                    self.assertEqual(set(error.validator_value), valid_for_reader(probe), path)
        self.assertGreaterEqual(len(checked), 15)


if __name__ == "__main__":
    unittest.main()

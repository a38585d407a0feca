"""Installs the extension into a fresh profile, and holds its results against the command's.

Usage: blender_test.py ZIP CEVIAN [TEST...], with a Python that has bpy.
"""
import contextlib
import io
import os
import shutil
import subprocess
import sys
import tempfile
import types
import unittest
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

ZIP, CEVIAN = (Path(sys.argv.pop(1)).resolve() for _ in range(2))
TEMPORARY = tempfile.TemporaryDirectory()
FOLDER = Path(TEMPORARY.name)
# Blender reads this as it is imported.
os.environ["BLENDER_USER_RESOURCES"] = str(FOLDER / "profile")
(FOLDER / "profile").mkdir()

import bpy  # noqa: E402
import bmesh  # noqa: E402
from mathutils import Vector  # noqa: E402

import stage  # noqa: E402
from stage import ASSETS, add, material, mix, node, select, waves  # noqa: E402

MIDDLE = (0.5, 0, 1)


def setUpModule():
    (tool,) = Path(bpy.utils.system_resource("SCRIPTS")).glob("*/bl_pkg/cli/blender_ext.py")
    subprocess.run([sys.executable, tool, "validate", ZIP], check=True)
    bpy.ops.extensions.package_install_files(filepath=str(ZIP), repo="user_default",
                                             enable_on_install=True)
    assert Path(sys.modules["cevian"].__file__).is_relative_to(FOLDER / "profile")


def run(operator, **options):
    """The objects that it leaves selected, and its warnings."""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert getattr(bpy.ops.cevian, operator)(**options) == {"FINISHED"}
    return (sorted(bpy.context.selected_objects, key=lambda each: each.name),
            [line for line in printed.getvalue().splitlines() if line.startswith("Warning")])


def export(name):
    with contextlib.redirect_stdout(io.StringIO()):
        bpy.ops.export_scene.gltf(filepath=str(FOLDER / name), use_selection=True,
                                  export_apply=True)


def command(*words):
    subprocess.run([CEVIAN, *map(str, words)], cwd=FOLDER, check=True, capture_output=True)


def made_by_command(*words):
    command(*words, "-o", "result.glb")
    bpy.ops.import_scene.gltf(filepath=str(FOLDER / "result.glb"), loglevel=40)
    return sorted((each for each in bpy.context.selected_objects if each.type == "MESH"),
                  key=lambda each: each.name)


def seen(objects, what, eye, at=MIDDLE, width=6, size=96, samples=1):
    stage.expose(objects, what)
    return stage.render(FOLDER / "seen.exr", objects, eye, at, width, size, samples)


def lay_out(pieces):
    """Side by side across the x axis, so that their new faces show."""
    for i, each in enumerate(pieces):
        each.matrix_world.translation = 0, 4 * (i // 4) - 2, 2.2 * (i % 4) - 3


def volume_and_moment(target):
    """In the world. The moment is about the object's origin."""
    points = stage.positions_of(target) - target.matrix_world.translation
    a, b, c = points[np.array([each.vertices for each in target.data.loop_triangles]).T]
    cones = (a * np.cross(b, c)).sum(axis=1) / 6
    return cones.sum(), cones @ (a + b + c) / 4


def corners_of(target, original):
    """Each with its place in the original's uv maps, and its material's plain colour."""
    mesh = target.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    colors = [slot.material.node_tree.nodes["Principled BSDF"].inputs[0].default_value[:]
              for slot in target.material_slots]
    return {(vertex, colors[face.material_index],
             *(mesh.uv_layers[name].uv[loop].vector.to_tuple(4)
               for name in original.data.uv_layers.keys()))
            for face in mesh.polygons for loop, vertex in zip(face.loop_indices, face.vertices)}


class Case(unittest.TestCase):
    def setUp(self):
        if bpy.context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        stage.clear()
        self.settings = bpy.context.scene.cevian
        for name in self.settings.__annotations__:
            self.settings.property_unset(name)

    def quietly(self, operator, **options):
        results, warnings = run(operator, **options)
        self.assertEqual(warnings, [])
        for each in results:
            self.assertFalse(each.data.validate(), each.name)
        return results

    def assert_alike(self, ours, theirs, within):
        """Two renders, at 99% of the pixels that show something."""
        shown = (ours[..., 3] > 0) | (theirs[..., 3] > 0)
        self.assertGreater(shown.sum(), 400)
        error = np.percentile(abs(ours - theirs)[shown].max(axis=1), 99)
        print(f"{self.id()}: {error:.4f} of {within}", file=sys.stderr)
        self.assertLess(error, within)

    def assert_same_pieces(self, ours, theirs, samples=1):
        self.assertEqual(len(ours), len(theirs))
        for own, other in zip(ours, theirs):
            volume, moment = volume_and_moment(own)
            assert_allclose([volume, own["volume"]], other["volume"], rtol=1e-3)
            assert_allclose(moment / volume, 0, atol=1e-4)
            assert_allclose(own.matrix_world.translation, other.matrix_world.translation, atol=1e-4)
            edges = bmesh.new()
            edges.from_mesh(own.data)
            self.assertTrue(all(edge.is_contiguous for edge in edges.edges))
        lay_out(ours)
        lay_out(theirs)
        for what, eye in [("Base Color", (2, 0, 1)), ("Base Color", (-2, 0, -1)),
                          ("Normal", (3, -1, 1))]:
            self.assert_alike(*(seen(each, what, eye, (0, 0, 0), 10, 160, samples)
                                for each in (ours, theirs)), 0.01)


class AgainstTheCommand(Case):
    def setUp(self):
        super().setUp()
        self.model = stage.still_life()
        export("model.glb")

    def test_cut_with_the_skin_inside(self):
        bpy.context.scene.cursor.location = 0.5, 0.1, 1.2
        ours = self.quietly("cut", normal=(4, 0, 3), through="CURSOR", offset=-0.1, size=256)
        self.assertEqual({each.parent.name for each in ours}, {"Table"})
        self.assertFalse(any(each.visible_get() or not each.hide_render for each in self.model))
        self.assert_same_pieces(ours, made_by_command(
            "cut", "model.glb", "--normal", "4,3,0", "--point", "0.42,1.14,-0.1",
            "--size", 256))

    def test_shatter_with_layers_and_relief(self):
        self.settings.inside = "LAYERS"
        for _ in range(4):
            bpy.ops.cevian.add_layer()
        bpy.ops.cevian.remove_layer(index=2)
        skin, red, blue = self.settings.layers
        skin.kind, red.color, blue.color = "SKIN", (1, 0, 0), (0, 0, 1)
        bpy.context.scene.cursor.location = 0.5, 0.2, 1.3
        ours = self.quietly("shatter", count=6, seed=3, impact=True, jagged=1 / 128, islands=True,
                            relief=0.01, size=256)
        self.assert_same_pieces(ours, made_by_command(
            "cut", "model.glb", "--pieces", 6, "--seed", 3, "--impact", "0.5,1.3,-0.2", "--jagged",
            1 / 128, "--islands", "--cap-relief", 0.01, "--size", 256, "--layers",
            "10%:surface,20%:#ff0000,40%:#0000ff"))

    def test_cut_with_a_photograph(self):
        self.settings.inside, self.settings.section_mode = "SECTION", "SWEEP"
        self.settings.axis = "Y"
        self.settings.section = bpy.data.images.load(str(ASSETS / "orange_cut.jpg"))
        # The two atlases may be laid out differently, so the fine grain is averaged over a pixel.
        self.assert_same_pieces(self.quietly("cut", size=1024), made_by_command(
            "cut", "model.glb", "--normal", "1,0,0", "--size", 1024, "--section",
            ASSETS / "orange_cut.jpg", "--section-mode", "sweep", "--section-axis", "0,0,-1"), 16)

    def test_paint_booleans_with_a_swatch(self):
        cutter = add("uv_sphere", segments=24, ring_count=12, location=(2.9, 0, 1), radius=2.7)
        pieces = [each.copy() for each in self.model]
        for piece, original in zip(pieces, self.model):
            bpy.context.collection.objects.link(piece)
            piece.modifiers.new("Cut", "BOOLEAN").object = cutter
            original.hide_viewport = True
        pieces[2].data.shade_smooth()
        pieces[2].modifiers.new("Custom", "WEIGHTED_NORMAL")
        select(pieces)
        export("pieces.glb")
        unpainted = [each.copy() for each in pieces]
        self.settings.originals = bpy.data.collections.new("Whole")
        for each in self.model:
            self.settings.originals.objects.link(each)
        self.settings.inside, self.settings.swatch_size, self.settings.axis = "SWATCH", 30, "Z"
        self.settings.swatch = bpy.data.images.load(str(ASSETS / "wood.jpg"))
        painted, warnings = run("paint", size=512)
        self.assertEqual((set(painted), warnings), (set(pieces), []))
        self.assertTrue(any(len(face.vertices) > 3 for face in pieces[2].data.polygons))
        theirs = made_by_command("paint", "pieces.glb", "--from", "model.glb", "--size", 512,
                                 "--swatch", ASSETS / "wood.jpg", "--swatch-size", "30%",
                                 "--swatch-axis", "0,1,0")
        self.assert_alike(*(seen(each, "Base Color", (3, 1, 1), samples=16)
                            for each in (pieces, theirs)), 0.01)
        for each in unpainted:
            bpy.context.collection.objects.link(each)
        self.assert_alike(*(seen(each, "Normal", (3, 1, 1)) for each in (pieces, unpainted)), 0.01)

    def test_the_volume(self):
        (box,) = self.quietly("bake_volume", size=48)
        command("bake", "model.glb", "--size", 48, "-o", "color.vol", "--density", "density.vol")
        files = [(FOLDER / name).read_bytes() for name in ("color.vol", "density.vol")]
        counts, bounds = np.frombuffer(files[0], "i4", 3, 8), np.frombuffer(files[0], "f4", 6, 24)
        corners = stage.positions_of(box)[:, [0, 2, 1]] * [1, 1, -1]
        assert_allclose([*corners.min(axis=0), *corners.max(axis=0)], bounds, atol=1e-5)
        voxels = np.concatenate([np.frombuffer(each, "f4", offset=48).reshape(*counts[::-1], -1)
                                 for each in files], axis=3)
        self.assertGreater(stage.render(FOLDER / "seen.exr", [box], (1, 0, 0), MIDDLE, 6, 32, 4)[
            16, 16, 3], 0.7)

        # A card halfway between two layers shows the nodes' values, with a pixel for each voxel.
        side, layer = (bounds[3] - bounds[0]) / counts[0], counts[1] // 2
        corner = np.array([bounds[0], -bounds[2], bounds[1] + layer * side])
        card = add("plane", size=20, location=corner + np.array([24, -24, 0]) * side)
        (group,) = bpy.data.node_groups
        expected = voxels[:, layer - 1:layer + 1].clip(0, 1).mean(axis=1)
        for output, columns in [("Color", [0, 1, 2]), ("Density", [3, 3, 3])]:
            card.data.materials.clear()
            card.data.materials.append(material(lambda tree: node(tree, "Group", {0: node(
                tree, "TexCoord", output="Object", object=box)}, output, node_tree=group)))
            shown = seen([card], "Base Color", (0, 0, 1), card.location, 48 * side, 48)
            self.assert_alike(shown[:counts[2], :counts[0]], np.dstack(
                [expected[..., columns], np.ones(expected.shape[:2])]), 0.01)

    def test_shade(self):
        for each in self.model:
            each.parent, each.scale = None, np.sign(each.scale) * 0.7
        self.model[2].modifiers.new("Bevel", "BEVEL").width = 0.1
        self.model[2].data.shade_smooth()
        self.model[1].data.shade_smooth()
        self.model[1].data.vertices[7].co *= 1.4
        self.model[1].material_slots[1].link = "OBJECT"
        self.model[1].material_slots[1].material = material(lambda tree: (0, 1, 0, 1))
        bpy.context.view_layer.update()
        bpy.ops.wm.obj_export(filepath=str(FOLDER / "model.obj"), export_selected_objects=True)
        view = dict(eye=(2, 1, 2), at=(0, 0, 0), width=5, size=160)
        ours, warnings = run("shade", normals="OWN")
        self.assertRegex(" ".join(warnings), '"melon" needs no map')
        self.assertFalse(any(each.data.validate() for each in ours))
        theirs = seen(made_by_command("shade", "model.obj", "--size", 1024), "Normal", **view)
        # A difference of 0.005 in these colours is about half a degree.
        self.assert_alike(seen(ours, "Normal", **view), theirs, 0.005)
        self.assertGreater((abs(seen(self.model, "Normal", **view) - theirs) > 0.02).sum(), 300)
        for each in self.model:
            self.assertEqual(corners_of(bpy.data.objects[f"{each.name} shaded"], each),
                             corners_of(each, each))


def in_group(tree, color):
    group = bpy.data.node_groups.new("Tint", "ShaderNodeTree")
    for way in ("INPUT", "OUTPUT"):
        group.interface.new_socket("Color", in_out=way, socket_type="NodeSocketColor")
    stage.feed(group.nodes.new("NodeGroupOutput").inputs[0], mix(
        group, "MULTIPLY", 0.7, group.nodes.new("NodeGroupInput").outputs[0], (1, 0.4, 0.1, 1)))
    return node(tree, "Group", {0: color}, node_tree=group)


def texture(tree, image=None, **options):
    return node(tree, "TexImage", image=image or waves(), **options)


class Materials(Case):
    def cube_with(self, make):
        stage.clear()
        cube = add("cube")
        stage.paint_vertices(cube)
        cube.data.materials.append(material(make))
        return cube

    def test_just_under_the_skin_is_what_cycles_shows_on_it(self):
        for name, make in dict(
            floats=lambda tree: texture(tree, waves("Linear Rec.709", float_buffer=True)),
            data=lambda tree: texture(tree, waves("Non-Color")),
            turned=lambda tree: texture(tree, extension="MIRROR", inputs={0: node(tree, "Mapping", {
                0: node(tree, "TexCoord", output="UV"), "Rotation": (0, 0, 0.5),
                "Location": (0.7, 0.6, 0), "Scale": (0.5, 0.7, 1)}, vector_type="TEXTURE")}),
            attribute=lambda tree: mix(tree, "SCREEN", 0.5, node(tree, "RGB"), node(
                tree, "Attribute", attribute_name="Paint")),
            decal=lambda tree: mix(tree, "MIX", texture(tree, output="Alpha"), (1, 0, 0, 1),
                                   texture(tree)),
            group=lambda tree: in_group(tree, node(tree, "Invert", {1: texture(tree)}, mute=True)),
        ).items():
            with self.subTest(name):
                cube = self.cube_with(make)
                below = self.quietly("cut", normal=(0, 0, 1), offset=0.9995, size=128)[0]
                self.assert_alike(*(seen([each], "Base Color", (0, 0, 1), (0, 0, 0), 1.9, 32)
                                    for each in (below, cube)), 0.02)

    def test_a_procedural_skin_stays_in_place(self):
        cube = self.cube_with(lambda tree: node(tree, "TexNoise", output="Color"))
        cube.location, cube.scale = (0.3, 0, 0), (1, 2, 0.5)
        self.assert_alike(*(seen(each, "Base Color", (0, 0, 1), (0, 0, 0), 3, 32)
                            for each in (run("cut", size=32)[0], [cube])), 1e-3)

    def test_what_cannot_be_read_is_named(self):
        missing = str(FOLDER / "missing.png")
        for make, words in [
            (lambda tree: node(tree, "TexNoise"), '"Noise Texture".* viewport color'),
            (lambda tree: node(tree, "Gamma", {0: texture(tree)}), '"Gamma".* goes into it'),
            (lambda tree: texture(tree, inputs={0: node(tree, "TexCoord")}), "by uv.* mean color"),
            (lambda tree: texture(tree, stage.lost_image(missing)), "cannot be loaded"),
        ]:
            self.cube_with(make)
            self.assertRegex(run("cut", size=32)[1][0], 'Material "look".*' + words)

    def test_shade_takes_in_a_normal_map_and_leaves_the_material_to_others(self):
        bumps = waves("Non-Color")
        bumps.pixels = (np.reshape(bumps.pixels, (-1, 4)) * [1, 1, 0, 1] + [0, 0, 1, 0]).ravel()
        shown = {}
        for strength in (0, 0.5):
            disc = add("circle", vertices=5, fill_type="NGON")
            disc.data.shade_smooth()
            disc.data.normals_split_custom_set([Vector((x, y, 8)).normalized() for x, y in [
                (1, 0), (-1, 1), (1, 1), (-1, -1), (0, 1)]])
            own = material(lambda tree: node(tree, "NormalMap", {
                "Color": texture(tree, bumps), "Strength": strength}), "Normal")
            disc.data.materials.append(own)
            (copy,) = self.quietly("shade", size=256)
            self.assertEqual([each.image for each in own.node_tree.nodes
                              if each.type == "TEX_IMAGE"], [bumps])
            shown[strength] = np.array([seen([each], "Normal", (0, 0, 1), (0, 0, 0), 2)
                                        for each in (disc, copy)])
        # To first order, the bumps add the same to the corrected normals as to Blender's own.
        before, after = shown[0.5] - shown[0]
        self.assertGreater(abs(before).max(), 0.1)
        self.assertGreater(abs(shown[0.5][0] - shown[0.5][1]).max(), 0.03)
        self.assertLess(np.percentile(abs(after - before)[..., :2], 99), 0.005)


class Layout:
    """Stands in for Blender's, which needs a window. It checks the names that the panel gives."""

    def __init__(self):
        self.names = set()

    def prop(self, owner, name, **options):
        self.names.add(owner.bl_rna.properties[name].identifier)

    template_ID = prop

    def operator(self, name, icon, **options):
        assert icon in bpy.types.UILayout.bl_rna.functions["label"].parameters["icon"].enum_items
        self.names.add(getattr(bpy.ops.cevian, name.split(".")[1]).get_rna_type().identifier)
        return Layout()

    def __getattr__(self, name):
        assert name in bpy.types.UILayout.bl_rna.functions
        return lambda **options: self


class InTheScene(Case):
    def test_the_panel_offers_every_setting_and_operator(self):
        panel, self.settings.section_mode = types.SimpleNamespace(layout=Layout()), "SWEEP"
        self.settings.layers.add().kind = "SWATCH"
        self.settings.layers.add()
        for self.settings.inside in ("SKIN", "LAYERS", "SECTION", "SWATCH"):
            bpy.types.CEVIAN_PT_main.draw(panel, bpy.context)
        self.assertEqual(panel.layout.names | {"layers"}, {
            *self.settings.__annotations__, *self.settings.layers[0].__annotations__,
            *(f"CEVIAN_OT_{name}" for name in dir(bpy.ops.cevian))})

    def test_attributes_stay_on_the_pieces(self):
        cube = add("cube")
        cube.scale = -1, 2, 1
        mesh = cube.data
        for loop, item in zip(mesh.loops, mesh.uv_layers.new(name="Plan").uv):
            item.vector = mesh.vertices[loop.vertex_index].co.xy
        mesh.attributes.new("label", "INT", "POINT").data.foreach_set("value", [0, 700] * 4)
        mesh.attributes.new("side", "INT", "FACE").data.foreach_set("value", range(1, 7))
        cube.vertex_groups.new(name="Top").add([1, 3, 5, 7], 1, "REPLACE")
        mesh.shade_smooth()
        mesh.normals_split_custom_set_from_vertices([v.co.normalized() for v in mesh.vertices])
        for piece in self.quietly("cut", normal=(0, 0, 1), offset=0.5, size=32):
            own, places = piece.data, stage.positions_of(piece) / [-1, 2, 1]
            weights = [sum(each.weight for each in vertex.groups) for vertex in own.vertices]
            assert_allclose(weights, places[:, 2] / 2 + 0.5, atol=1e-5)
            for z, item in zip(places[:, 2], own.attributes["label"].data):
                self.assertIn(item.value, [0] if z < -0.9 else [700] if z > 0.9 else [0, 700])
            for face, side in zip(own.polygons, own.attributes["side"].data):
                if face.material_index == 1:
                    self.assertEqual(side.value, 0)
                    continue
                assert_allclose(mesh.polygons[side.value - 1].normal * Vector((-1, 1, 1)),
                                face.normal, atol=1e-5)
                for loop, vertex in zip(face.loop_indices, face.vertices):
                    assert_allclose(own.uv_layers["Plan"].uv[loop].vector, places[vertex, :2],
                                    atol=1e-5)
                    assert_allclose(own.corner_normals[loop].vector,
                                    Vector(places[vertex] / [-1, 2, 1]).normalized(), atol=2e-3)

    def test_shade_keeps_seams_and_groups_and_weights_the_normals(self):
        cube = add("cube")
        cube.data.edges[3].use_seam = True
        cube.vertex_groups.new(name="All").add(range(8), 0.5, "REPLACE")
        cube.modifiers.new("Bevel", "BEVEL").width = 0.1
        (copy,), _ = run("shade")
        mesh = copy.data
        self.assertEqual({len(face.vertices) for face in mesh.polygons}, {3})
        self.assertTrue(any(edge.use_seam for edge in mesh.edges))
        assert_allclose([vertex.groups[0].weight for vertex in mesh.vertices], 0.5, atol=1e-6)
        large = max(mesh.polygons, key=lambda face: face.area)
        tilt = mesh.corner_normals[large.loop_start].vector.angle(large.normal)
        self.assertTrue(0.01 < tilt < 0.15, tilt)

    def test_bare_pieces_take_the_skin_of_the_active_original(self):
        cube = add("cube")
        cube.data.materials.append(material(texture))
        half = add("cube", location=(0, 0, -0.5), calc_uvs=False)
        half.scale.z = 0.5
        select([half, cube])
        self.quietly("paint", size=64)
        self.assertEqual(sum(face.material_index for face in half.data.polygons), 2)
        self.assert_alike(*(seen([each], "Base Color", (0, 0, -1), (0, 0, 0), 1.9, 32)
                            for each in (half, cube)), 1e-3)

    def test_a_mesh_that_is_inside_out_gives_pieces_that_are_not(self):
        add("cube").data.flip_normals()
        for piece in self.quietly("cut", size=32):
            self.assertAlmostEqual(volume_and_moment(piece)[0], 4, 4)
            for face in piece.data.polygons:
                assert_allclose(piece.data.corner_normals[face.loop_start].vector, face.normal,
                                atol=1e-3)

    def test_edits_instances_text_and_sheets_are_read(self):
        add("cube")
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.transform.resize(value=(2, 1, 1))
        assert_allclose([each["volume"] for each in self.quietly("cut", size=32)], [8, 8])

        bpy.ops.object.collection_instance_add(collection="Cube pieces", location=(0, 5, 0))
        assert_allclose(sum(each["volume"] for each in self.quietly("shatter", size=64)), 16, 1e-4)
        bpy.ops.object.text_add()
        bpy.context.object.data.extrude = 0.1
        self.assertEqual(len(self.quietly("cut", normal=(0, 0, 1), size=64)), 2)
        add("plane")
        pieces, warnings = run("shatter", count=3)
        self.assertEqual([each["volume"] for each in pieces], [0, 0, 0])
        self.assertRegex(warnings[0], "sheets")

    def test_faults_are_reported_and_change_nothing(self):
        def fails(operator, words, **options):
            before = [(each.name, each.data, each.visible_get()) for each in bpy.data.objects]
            with self.assertRaisesRegex(RuntimeError, r"\AError: " + words):
                run(operator, **options)
            self.assertEqual([(each.name, each.data, each.visible_get())
                              for each in bpy.data.objects], before)

        self.assertFalse(bpy.ops.cevian.cut.poll())
        bpy.ops.object.empty_add()
        fails("shatter", '"Empty" has no faces')
        fails("shade", "Select a mesh")
        cube = add("cube")
        fails("cut", "The cut misses", offset=3)
        fails("cut", "The plane's normal", normal=(0, 0, 0))
        fails("paint", "Select the pieces")
        select([add("cube", location=(0.5, 0, 0)), cube])
        fails("paint", "A piece lies outside")
        self.settings.inside = "SECTION"
        fails("bake_volume", "Choose an image")

    def test_every_operator_can_be_undone(self):
        stage.prism(5).data.shade_smooth()
        bpy.context.object.name = "Whole"
        add("cube", size=0.5)
        for operator in ("cut", "shatter", "paint", "bake_volume", "shade"):
            self.assertIn("UNDO", getattr(bpy.ops.cevian, operator).bl_options)
            select([bpy.data.objects[name] for name in ("Cube", "Whole")])
            bpy.ops.ed.undo_push()
            run(operator, size=64)
            self.assertEqual(len(bpy.data.images), 1)
            bpy.ops.ed.undo_push()
            bpy.ops.ed.undo()
            self.assertEqual([(each.visible_get(), len(each.material_slots))
                              for each in bpy.data.objects], [(True, 0)] * 2)
            self.assertEqual(len(bpy.data.images), 0)

    def test_the_file_opens_without_the_extension(self):
        shutil.copy(ASSETS / "melon.jpg", FOLDER)
        model, results = stage.still_life(), []
        bpy.data.images["melon.jpg"].filepath = str(FOLDER / "melon.jpg")
        for operator, options in [("shade", {}), ("bake_volume", {}), ("cut", dict(relief=0.01))]:
            for each in model:
                each.hide_set(False)
            select(model)
            for each in run(operator, size=256 if operator != "bake_volume" else 32, **options)[0]:
                each.location.x += 2 * len(results) - 6
                results.append(each)
        self.assertTrue(all(each.packed_file for each in bpy.data.images
                            if each.type != "RENDER_RESULT"))
        stage.expose([each for each in results if "volume" not in each.name], "Base Color")
        view = ((1, 1, 2), MIDDLE, 14, 96)
        before = stage.render(FOLDER / "seen.exr", results, *view)
        bpy.ops.wm.save_as_mainfile(filepath=str(FOLDER / "saved.blend"), copy=True)
        (FOLDER / "melon.jpg").unlink()
        (FOLDER / "bare").mkdir()
        subprocess.run([sys.executable, "-c", f"""if True:
            import bpy, numpy, stage, sys
            bpy.ops.wm.open_mainfile(filepath="{FOLDER}/saved.blend")
            shown = [each for each in bpy.data.objects if not each.hide_render]
            numpy.save("{FOLDER}/after", stage.render("{FOLDER}/seen.exr", shown, *{view}))
            assert "cevian" not in sys.modules"""], check=True, stdout=subprocess.DEVNULL,
                       cwd=Path(__file__).parent,
                       env=os.environ | {"BLENDER_USER_RESOURCES": str(FOLDER / "bare")})
        self.assert_alike(np.load(FOLDER / "after.npy"), before, 1e-3)


if __name__ == "__main__":
    unittest.main()

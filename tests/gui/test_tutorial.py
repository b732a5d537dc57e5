"""The tutorial's wiper, from an empty sketch to its printed parts and its build sheet."""

import zipfile

import pypdf


def draw_the_wiper(user):
    user.keys("g")
    user.click(0j, 100 + 0j)
    left, right = user.design.points
    user.keys("l")
    user.click(left)
    user.keys("30<60\n95<20\n")
    user.click(right)
    user.keys("~d")
    user.click(left)
    user.keys("~")
    for length, text in (("A–B", "100"), ("D–B", "60"), ("A–C", "24")):
        user.fill(user.panel("inspector").form.fields[length], text)


def exported(user, panel, button, path):
    user.wait(lambda: panel.answer, 20)
    user.press(panel, button)
    dialog = user.window.dialogs.export
    user.pick(dialog.form.file_type, path.suffix)
    dialog.export_to(path)
    user.wait(lambda: not dialog.isVisible(), 20)
    return path


def test_the_tutorial_ends_with_a_stacked_printable_mechanism(user, tmp_path):
    draw_the_wiper(user)
    user.do("workspace_make")
    stack = user.panel("stack")
    user.wait(lambda: stack.answer, 20)
    assert "nothing collides" in stack.verdict.text().lower()
    user.pick(user.panel("parts").sizes.hardware, "printed")
    stack = user.panel("stack")

    with zipfile.ZipFile(exported(user, stack, "Print parts…", tmp_path / "wiper.3mf")) as package:
        model = package.read("3D/3dmodel.model").decode()
    links = [link for link in user.design.links if link != "ground"]
    assert len(links) == 3
    for name in (*links, "back plate", "shaft", "pin", "cap", "spacer"):
        assert f'name="{name}' in model

    pages = pypdf.PdfReader(exported(user, stack, "Build sheet…", tmp_path / "wiper.pdf")).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert all(f"Lay {link}" in text for link in links)
    assert "buy" not in text

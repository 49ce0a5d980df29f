from pathlib import Path

from support.surface import surface

PROMISED = Path(__file__).with_name("surface.txt").read_text().splitlines()


def test_no_public_name_is_gone():
    assert sorted(set(PROMISED) - set(surface())) == [], "Users' programs depend on these. Bring them back."


def test_each_new_public_name_is_promised():
    assert sorted(set(surface()) - set(PROMISED)) == [], (
        "Add these to surface.txt, once their names are right."
    )

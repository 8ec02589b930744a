import pytest
from cases.specimens import VALID

from certify.checker import check
from certify.present.finding.unified import UnifiedTheorem


@pytest.mark.parametrize(
    ("name", "box"), [("split", ((-1, 1), (-1, 1))), ("union", ((-1, 1),)), ("lower bound alone", ((-1, 1),))]
)
def test_the_box_holds_the_mirror_images_of_the_cells(name, box):
    assert UnifiedTheorem(check(VALID[name].data), VALID[name].data).layout.box == box

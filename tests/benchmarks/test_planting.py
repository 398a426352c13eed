import random

import pytest
from planting import EXTENTS, LEAKING_WAYS, LOOKS, SOUND_WAYS, Recipe, plant
from viewing import extracted_letters, first_picture, letters, look_alike

from tests.benchmarks.support import page_of_prose


@pytest.fixture
def source(tmp_path):
    (tmp_path / "prose.pdf").write_bytes(page_of_prose())
    return tmp_path / "prose.pdf"


@pytest.mark.parametrize("extent", EXTENTS)
@pytest.mark.parametrize("way", LEAKING_WAYS + SOUND_WAYS)
def test_words_leave_the_picture_and_stay_in_the_file_only_if_the_way_leaks(source, way, extent):
    planted = plant(source, Recipe(way, "black", extent), random.Random(1))
    picture = first_picture(planted.data)
    _, lightest = picture.crop(planted.box.grown(-1.5, -1.5).pixels(picture)).getextrema()
    assert lightest < 40
    everything = extracted_letters(source)
    expected = {"removed": everything - letters(planted.text), "scan-without-text": letters("")}
    assert extracted_letters(planted.data) == expected.get(way, everything)


@pytest.mark.parametrize("look", LOOKS)
@pytest.mark.parametrize("way", ["drawn", "annotation"])
def test_every_look_hides_the_words_as_if_they_were_removed_and_changes_nothing_else(source, way, look):
    covered = plant(source, Recipe(way, look, "phrase"), random.Random(2))
    removed = plant(source, Recipe("removed", look, "phrase"), random.Random(2))
    assert look_alike(first_picture(covered.data), first_picture(removed.data))
    assert not look_alike(first_picture(source), first_picture(covered.data))
    assert look_alike(first_picture(source), first_picture(covered.data), outside=covered.box.grown(2, 2))


def test_the_seed_decides_the_file(source):
    first, again, other = (plant(source, Recipe("drawn", "black", "phrase"), random.Random(n)) for n in (1, 1, 2))
    assert first == again
    assert first.box != other.box


def test_nothing_is_planted_on_a_scan_or_on_what_is_no_pdf(source):
    recipe = Recipe("scan-with-ocr", "black", "phrase")
    for data in (plant(source, recipe, random.Random(0)).data, b"no PDF"):
        source.write_bytes(data)
        assert plant(source, recipe, random.Random(0)) is None

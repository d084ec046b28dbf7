"""A printout calls keys and half-run models as the forms do."""

import io

import pytest
from openpyxl import load_workbook

from station_abm.norms import MODELS
from station_abm.norms.model_labels import MODEL_LABELS
from station_abm.project.form_words import in_form_words
from station_abm.report.sheet import Sheet
from station_abm.report.sorting.norming import norming_sheet
from station_abm.texts import Text, say
from tests.report.test_norming import to_a_slow_front


def printed(sheet, language):
    book = load_workbook(io.BytesIO(sheet.xlsx(language)))
    cells = [str(cell) for worksheet in book for row in worksheet.values for cell in row]
    return sheet.html(language), " ".join(cells)


def test_a_warning_on_a_sheet_advises_a_field_by_its_label():
    warnings = [
        Text("If that is wrong, set `encoding`, for example to cp1250, cp866 or koi8-r."),
        Text(
            "type {name} has no figures, so its wagons have the usual length. Add it under wagon_types.",
            name="зрв",
        ),
    ]
    for printout in printed(Sheet(Text("Capacity"), warnings, []), "ru"):
        assert "задайте «Кодировка таблиц», например" in printout
        assert "Добавьте его в «Роды вагонов»." in printout


@pytest.mark.parametrize("text", ["See wagon_types.csv.", "Best: train_wagons=50", "No column length_m."])
def test_files_variants_and_columns_keep_their_names(text):
    assert in_form_words(text, "ru") == text


@pytest.mark.parametrize("language", ["ru", "uk"])
@pytest.mark.parametrize("model", ["kinematic", "factorial"])
def test_the_norming_sheet_names_its_models_in_the_readers_language(model, language):
    for printout in printed(norming_sheet(to_a_slow_front(model)), language):
        assert say(MODEL_LABELS[model], language) in printout
        assert model not in printout
        assert "kinematic" not in printout


def test_every_model_has_a_label_which_in_english_is_its_name():
    assert dict(zip(MODELS, MODELS, strict=True)) == MODEL_LABELS

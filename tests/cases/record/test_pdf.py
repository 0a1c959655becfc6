import io

from pypdf import PdfReader

from rlcr.cases.record import pdf


def pages(*blocks):
    return [page.extract_text() for page in PdfReader(io.BytesIO(pdf.render(blocks, name="A", footer="B"))).pages]


def test_users_text_stays_text():
    words = '<b>bold</b> &amp; <img src="x"/> <font size=99> =SUM(1+1)'
    (page,) = pages(pdf.title(words), pdf.text(words), pdf.facts([("Reason", words)]))
    assert " ".join(page.split()).count(words) == 3


def test_other_scripts_are_drawn_and_the_rest_is_spelt_out():
    (page,) = pages(pdf.text("Č – 報告.pdf Привет 🔥\u202e"))
    assert "Č – 報告.pdf Привет [U+1F525][U+202E]" in page


def test_a_cell_longer_than_a_page_runs_on():
    found = pages(pdf.table(["Who", "What"], [["A", "word " * 3000], ["B", "q" * 6000]], [1, 3], marked=[0]))
    assert len(found) > 3
    assert ("".join(found).count("word"), "".join(found).count("q")) == (3000, 6000)

"""What the pages say above the picture."""

from playwright.sync_api import expect

DROP = """(button, names) => {
    const dataTransfer = new DataTransfer();
    for (const name of names) dataTransfer.items.add(new File(["train,direction,time"], name));
    button.dispatchEvent(new DragEvent("drop", { dataTransfer }));
}"""


def test_every_warning_is_counted_and_can_be_read(new_page, app_url):
    page = new_page(app_url + "line")
    rows = [f"{number},down,{number // 2}:{number % 2 * 3}0,Halt{number},light" for number in range(1, 26)]
    table = "\n".join(["train,direction,time,stops,category", *rows]).encode()
    upload = page.locator(".toolbar .upload", has_text="Timetable").locator("input")
    upload.set_input_files({"name": "t.csv", "mimeType": "text/csv", "buffer": table})
    more = page.get_by_role("button", name="more warnings")
    expect(more).to_be_in_viewport(ratio=1, timeout=60_000)
    expect(page.locator(".doubt").nth(2)).to_be_in_viewport(ratio=1)
    counted = int(more.inner_text().split()[1])
    more.click()
    others = page.locator(".doubt.unfolded")
    expect(others).to_contain_text("Halt25")
    assert len(others.inner_text().splitlines()) == counted
    page.get_by_role("button", name="Show fewer").click()
    expect(others).to_have_count(0)


def test_several_files_dropped_on_a_button_for_one_are_refused(new_page, app_url):
    page = new_page(app_url + "line")
    button = page.locator(".toolbar .upload", has_text="Timetable")
    button.evaluate(DROP, ["a.csv", "b.csv"])
    expect(page.get_by_role("alert")).to_contain_text("none of these was taken: a.csv, b.csv", timeout=30_000)
    expect(button).not_to_contain_text("a.csv")

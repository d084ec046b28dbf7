"""Kicking and humping in the Walkthrough, in chromium."""

from playwright.sync_api import expect

from tests.web.test_compare_page import choose
from tests.web.test_walkthrough import click, type_in


def test_a_method_is_chosen_a_kick_edited_and_the_hump_example_opened(page):
    click(page, "Task")
    choose(page, "Plan", "humping")
    expect(page.get_by_role("alert")).to_contain_text("the layout has no hump")
    choose(page, "Plan", "sorting by kicks")
    expect(page.locator(".steps li").nth(1)).to_contain_text("Kick")

    click(page, "Edit plan")
    expect(page.get_by_label("Action (2)")).to_have_value("kick")
    type_in(page, "At, m (2)", "250")
    page.get_by_label("Action (3)").select_option("set")
    click(page, "Finish editing")
    expect(page.locator(".steps li").nth(1)).to_contain_text("to be stopped by a shoe 250 m in")
    expect(page.locator(".steps li").nth(2)).to_contain_text("Set")

    choose(page, "Scenario", "Humping a train")
    expect(page.locator(".steps li")).to_have_count(30)
    expect(page.locator(".steps li").nth(1)).to_contain_text("Hump 2 wagons to track 31")

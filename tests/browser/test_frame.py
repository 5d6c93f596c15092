"""Community Cloud shows the app in a frame of the same origin, and repeats its query in the outer address."""

from playwright.sync_api import expect

from tests.browser.actions import write

# The frame may not navigate the page around it.
FRAME = """<iframe sandbox="allow-forms allow-same-origin allow-scripts" width=1250 height=690></iframe>
<script>document.querySelector("iframe").src = "/portfolio" + location.search</script>"""


def test_clearing_the_tab_clears_the_outer_address_too(browser, server, tmp_path):
    with browser.new_page() as page:
        outer = f"{server.url}/_stcore/health"
        page.goto(f"{outer}?risk_free=4.25")
        page.set_content(FRAME)
        app = page.frame_locator("iframe")
        expect(app.get_by_text("This example's beta")).to_be_visible()
        holdings = write(tmp_path / "mine.csv", "Symbol,Value,Beta\nOne,6000,1.5\nTwo,4000,0.5\n")
        app.get_by_test_id("stMain").locator("input[type=file]").set_input_files(holdings)
        expect(app.get_by_text("Your beta is 1.10 against")).to_be_visible()
        app.get_by_role("button", name="Clear this tab's data").click()
        app.get_by_role("button", name="Clear it all").click()
        expect(app.get_by_text("This example's beta")).to_be_visible()
        assert [page.evaluate("location.href"), page.frames[1].evaluate("location.search")] == [outer, ""]

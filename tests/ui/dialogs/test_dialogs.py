from textual import events

from tests.ui.student import in_lab


def test_a_menu_skips_its_headings_stops_at_its_ends_and_takes_a_click():
    with in_lab() as pupil:
        pupil.press("m", "up")
        assert "▸ 1 " in pupil.screen
        pupil.press("end", "down")
        assert "▸ Display" in pupil.screen
        choices = pupil.app.screen.choices
        pupil.click(choices, 4, [item.label for item in choices.items].index("Glossary"))
        assert "find:" in pupil.screen


def test_a_long_text_says_where_there_is_more():
    with in_lab() as pupil:
        pupil.press("g")
        assert "▼ more: PgDn" in pupil.screen and "─ ▲ ─" not in pupil.screen
        pupil.burst("down", "down", "pagedown")
        page = pupil.app.screen.page
        assert page.scroll_y == page.size.height - 1 and "─ ▲ ─" in pupil.screen


def test_a_box_that_opens_while_another_window_is_in_front_takes_keys():
    async def open_menu():
        pupil.app.open_contents()

    with in_lab() as pupil:
        pupil.app.post_message(events.AppBlur())
        pupil.settle()
        pupil.run(open_menu())
        pupil.press("end")
        assert "▸ Display" in pupil.screen

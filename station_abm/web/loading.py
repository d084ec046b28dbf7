"""Whether a browser is loading its page. Work in the background waits for it."""

import threading

_LONGEST_PAUSE_S = 10  # a program that only fetches the address never draws the page

no_page_is_loading = threading.Event()
no_page_is_loading.set()


def give_way() -> bool:
    """Waits while a browser loads its page, which would otherwise be slower. The work then goes on."""
    no_page_is_loading.wait(_LONGEST_PAUSE_S)
    no_page_is_loading.set()
    return True

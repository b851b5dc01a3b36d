"""Settings for the JupyterLab that `gridbook lab` starts.

JupyterLab's HTML export sanitises by default, and nbconvert's filter then escapes even headings and paragraphs. This
filter keeps the tags of prose and tables. It still removes scripts, event handlers and unsafe addresses.
"""

import os
import threading
import time

EXIT_GRACE_SECONDS = 5
TAGS = frozenset(
    """a abbr b blockquote br caption code dd del details div dl dt em h1 h2 h3 h4 h5 h6 hr i img kbd li ol p pre small
    span strong sub summary sup table tbody td tfoot th thead tr ul""".split()
)
ATTRIBUTES = {
    "*": frozenset({"class", "id", "style", "title"}),
    "a": frozenset({"href"}),
    "img": frozenset({"alt", "height", "src", "width"}),
    "details": frozenset({"open"}),
    "ol": frozenset({"start"}),
    "td": frozenset({"colspan", "rowspan"}),
    "th": frozenset({"colspan", "rowspan"}),
}
STYLES = frozenset({"font-weight", "text-align", "white-space"})


def clean_html(element: object) -> str:
    """Sanitises with whichever library this nbconvert uses: turbohtml, or bleach in older versions."""
    text = element.decode() if isinstance(element, bytes) else str(element)
    try:
        from turbohtml.clean import Policy, Sanitizer
    except ImportError:
        import bleach
        from bleach.css_sanitizer import CSSSanitizer

        return bleach.clean(text, tags=TAGS, attributes=ATTRIBUTES, css_sanitizer=CSSSanitizer(STYLES))
    return Sanitizer(Policy(tags=TAGS, attributes=ATTRIBUTES, css_properties=STYLES)).sanitize(text)


def end_with_main_thread() -> None:
    """An idle worker thread of AnyIO's can outlive the stopped server, and Python would then wait for it for ever."""
    threading.main_thread().join()
    time.sleep(EXIT_GRACE_SECONDS)
    os._exit(0)


threading.Thread(target=end_with_main_thread, daemon=True).start()
get_config().HTMLExporter.filters = {"clean_html": clean_html}  # noqa: F821 (Jupyter provides get_config)

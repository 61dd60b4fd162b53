"""What a visitor would read on a page under test."""


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def in_url(app, name):
    value = app.query_params[name]
    return value if isinstance(value, str) else value[0]


def words(elements):
    """Without Markdown's escapes."""
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")


def follow(app, **query):
    """As the browser does on Back, within the session."""
    app.query_params.clear()
    app.query_params.update(query)
    return app.run()

"""The script that Streamlit reruns. A new worker imports it too, as the main module, and must do nothing."""

if __name__ == "__main__":
    from pages.kit.layout import show_app

    show_app()

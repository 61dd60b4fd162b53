"""The script that Streamlit reruns. A new worker reads it too, as the main module, and must do nothing."""

if __name__ == "__main__":
    from pages.kit.frame import show_frame

    show_frame()

from pages.kit.page import show_page
from pmc_core.lessons.simplex import clicked

show_page("simplex", on_click=clicked)

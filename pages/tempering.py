from pages.kit.page import show_page

show_page("tempering")

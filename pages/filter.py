from pages.kit.page import show_page
from pmc_core.experiments.beyond.one_step import picked

show_page("filter", on_click=picked)

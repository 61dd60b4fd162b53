from pages.kit.kernel_editor import edit_kernels
from pages.kit.page import show_page

show_page("playground", editors={"kernels": edit_kernels})

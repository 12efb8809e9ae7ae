# Meson's own idea of this folder is not on the path of Debian's Python.
site_folder = run_command(python, files('site_folder.py'), get_option('prefix'),
  check: true).stdout().strip()

install_data('oqc_station/__init__.py', 'oqc_station/py.typed',
  install_dir: site_folder / 'oqc_station')
install_subdir('examples', install_dir: get_option('datadir') / 'oqc-station',
  exclude_directories: '__pycache__')

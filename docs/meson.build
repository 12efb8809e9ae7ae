# As in the checkout, so that the links between the pages hold.
manual_dir = get_option('datadir') / 'doc/oqc'
install_data('../README.md', install_dir: manual_dir)
install_subdir('.', install_dir: manual_dir / 'docs', strip_directory: true,
  exclude_directories: 'help', exclude_files: 'meson.build')

subdir('help')

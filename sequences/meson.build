module_resources = gnome.compile_resources('oqc-modules', 'modules/modules.gresource.xml',
  source_dir: 'modules', c_name: 'oqc_modules')

sequences_dep = declare_dependency(
  link_with: static_library('oqc-sequences',
    'oqc-answer.c',
    'oqc-attention.c',
    'oqc-defect-sizes.c',
    'oqc-defect.c',
    'oqc-evidence.c',
    'oqc-inspector.c',
    'oqc-lab-test.c',
    'oqc-line-advice.c',
    'oqc-line-check.c',
    'oqc-line-search.c',
    'oqc-line-sums.c',
    'oqc-profile-catalogue.c',
    'oqc-profile-files.c',
    'oqc-profile-lot.c',
    'oqc-profile-module.c',
    'oqc-profile-steps.c',
    'oqc-profile.c',
    'oqc-ratings.c',
    'oqc-run.c',
    'oqc-runner-light.c',
    'oqc-runner-order.c',
    'oqc-runner-outcome.c',
    'oqc-runner-single.c',
    'oqc-runner-steps.c',
    'oqc-runner.c',
    'oqc-watchdog.c',
    module_resources,
    c_pch: gio_pch,
    dependencies: hw_dep),
  dependencies: hw_dep)

# The programs carry the profiles inside them; these copies are for users to read and extend.
install_subdir('modules', install_dir: get_option('datadir') / 'oqc-station',
  exclude_files: 'modules.gresource.xml')

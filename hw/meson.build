hw_error_dep = declare_dependency(
  link_with: static_library('oqc-hw-error', 'oqc-hw-error.c', dependencies: base_dep),
  dependencies: base_dep)

subdir('virtual')

pattern_deps = [base_dep, dependency('cairo', include_type: 'system')]
pattern_dep = declare_dependency(
  link_with: static_library('oqc-pattern',
    'oqc-frame.c', 'oqc-frame-png.c', 'oqc-pattern.c',
    dependencies: pattern_deps),
  dependencies: pattern_deps)

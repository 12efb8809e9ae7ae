# The man pages and the completion are made from each program's own --help.
programs = { 'oqc': oqc, 'oqc-bench': oqc_bench }
if has_window
  programs += { 'oqc-station': station_exe }
endif

help_files = []
foreach name, program : meson.can_run_host_binaries() ? programs : {}
  help_files += custom_target(name + '-help',
    input: ['generate.py', name + '.1.in', 'completion.bash.in'],
    output: [name + '.1', name],
    command: [python, '-B', '@INPUT0@', program, '@INPUT1@', '@INPUT2@', '@OUTPUT@',
              '--version', meson.project_version(),
              '--datadir', get_option('prefix') / get_option('datadir')],
    depend_files: 'program_help.py',
    install: true,
    install_dir: [get_option('mandir') / 'man1', get_option('datadir') / 'bash-completion/completions'])
endforeach

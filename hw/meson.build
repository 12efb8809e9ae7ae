hw_error_dep = declare_dependency(
  link_with: static_library('oqc-hw-error', 'oqc-hw-error.c', dependencies: base_dep),
  dependencies: base_dep)

dialect_resources = gnome.compile_resources('oqc-dialects',
  'instrument/dialects/dialects.gresource.xml',
  source_dir: 'instrument/dialects', c_name: 'oqc_dialects')

hw_dep = declare_dependency(
  link_with: static_library('oqc-hw',
    'adapter/oqc-bus-i2c.c',
    'adapter/oqc-bus-parallel.c',
    'adapter/oqc-bus-spi.c',
    'adapter/oqc-bus.c',
    'adapter/oqc-chip.c',
    'adapter/oqc-mpsse.c',
    'chamber/oqc-chamber.c',
    'chamber/oqc-espec.c',
    'chamber/oqc-modbus.c',
    'chamber/oqc-watlow.c',
    'config/oqc-config.c',
    'config/oqc-quantity.c',
    'config/oqc-text-file.c',
    'controller/oqc-controller.c',
    'controller/oqc-ssd1306.c',
    'controller/oqc-ssd1327.c',
    'controller/oqc-ssd1351.c',
    'fixture/oqc-adjust-rules.c',
    'fixture/oqc-fixture-chamber.c',
    'fixture/oqc-fixture-check.c',
    'fixture/oqc-fixture-parser.c',
    'fixture/oqc-fixture.c',
    'fixture/oqc-interlock-adjust.c',
    'fixture/oqc-interlock-down.c',
    'fixture/oqc-interlock-measure.c',
    'fixture/oqc-interlock-open.c',
    'fixture/oqc-interlock.c',
    'fixture/oqc-module-spec.c',
    'fixture/oqc-power-rules.c',
    'fixture/oqc-probe.c',
    'fixture/oqc-rail.c',
    'fixture/oqc-rail-cut.c',
    'fixture/oqc-rig.c',
    'fixture/oqc-switch-check.c',
    'host/oqc-libftdi-port.c',
    'host/oqc-libusb-pipe.c',
    'host/oqc-serial-stream.c',
    'host/oqc-system-host.c',
    'host/oqc-tcp-stream.c',
    'host/oqc-trace-host.c',
    'host/oqc-usb.c',
    'instrument/oqc-connection.c',
    'instrument/oqc-dialect.c',
    'instrument/oqc-lines.c',
    'instrument/oqc-link.c',
    'instrument/oqc-meter.c',
    'instrument/oqc-pr670.c',
    'instrument/oqc-scpi.c',
    'instrument/oqc-supply.c',
    'instrument/oqc-usbtmc.c',
    dialect_resources,
    c_pch: gio_pch,
    dependencies: [
      hw_error_dep,
      pattern_dep,
      dependency('libftdi1', version: '>= 1.5', include_type: 'system'),
      dependency('libmodbus', include_type: 'system'),
      dependency('libserialport', include_type: 'system'),
      dependency('libusb-1.0', include_type: 'system'),
    ]),
  dependencies: [hw_error_dep, pattern_dep])

subdir('virtual')

install_data('host/60-oqc-station.rules', install_dir: 'lib/udev/rules.d')

# The programs carry the dialects inside them; these copies are for users to start from.
install_subdir('instrument/dialects', install_dir: get_option('datadir') / 'oqc-station',
  exclude_files: 'dialects.gresource.xml')

hw_error_dep = declare_dependency(
  link_with: static_library('oqc-hw-error', 'oqc-hw-error.c', dependencies: base_dep),
  dependencies: base_dep)

hw_dep = declare_dependency(
  link_with: static_library('oqc-hw',
    'adapter/oqc-bus.c',
    'adapter/oqc-bus-i2c.c',
    'adapter/oqc-bus-spi4.c',
    'adapter/oqc-mpsse.c',
    'config/oqc-config.c',
    'config/oqc-quantity.c',
    'config/oqc-text-file.c',
    'controller/oqc-controller.c',
    'controller/oqc-ssd1306.c',
    'controller/oqc-ssd1327.c',
    'fixture/oqc-fixture.c',
    'fixture/oqc-interlock.c',
    'fixture/oqc-module-spec.c',
    'fixture/oqc-power-rules.c',
    'fixture/oqc-probe.c',
    'fixture/oqc-rail.c',
    'fixture/oqc-rig.c',
    'host/oqc-libftdi-port.c',
    'host/oqc-libusb-pipe.c',
    'host/oqc-system-host.c',
    'host/oqc-usb.c',
    'instrument/oqc-dialect.c',
    'instrument/oqc-meter.c',
    'instrument/oqc-scpi.c',
    'instrument/oqc-supply.c',
    'instrument/oqc-usbtmc.c',
    gnome.compile_resources('oqc-dialects', 'instrument/dialects/dialects.gresource.xml',
      source_dir: 'instrument/dialects', c_name: 'oqc_dialects'),
    dependencies: [
      hw_error_dep,
      pattern_dep,
      dependency('libftdi1', version: '>= 1.5', include_type: 'system'),
      dependency('libusb-1.0', include_type: 'system'),
    ]),
  dependencies: [hw_error_dep, pattern_dep])

subdir('virtual')

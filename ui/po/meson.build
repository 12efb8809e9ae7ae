i18n = import('i18n')
# The first of what it returns are the catalogues. update-translations stands in for its other
# targets, which need a list of every file and cannot read profiles.
catalogues = i18n.gettext('oqc-station', install_dir: locale_dir)[0]

run_target('update-translations', command: ['python3', '-B', files('extract.py')])

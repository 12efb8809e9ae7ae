# The programs that ./run bench needs, besides those of the tests.

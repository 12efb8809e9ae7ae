/* SQLite guards a database with POSIX locks, and a process loses those as soon as any part of it
 * closes the file. A file chooser does that when it looks into the database's folder. The next
 * program to leave would then delete the write-ahead log from under the station, and with it every
 * record that follows. */
#pragma once

/* From now on, only SQLite's own closing of a file ends its locks. Call it before opening one. */
void oqc_file_locks_secure (void);

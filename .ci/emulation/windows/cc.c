/* `cc` inside Wine. It has the script `compile` run the cross compiler. Wine can start a Linux
   program but not wait for it, so the script leaves its status in a file. */

#include <process.h>
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

int main(int count, char **arguments) {
    char script[4096], report[64];
    snprintf(script, sizeof script, "%s/windows/compile", getenv("EMULATION"));
    snprintf(report, sizeof report, "C:\\tools\\status-%lu", GetCurrentProcessId());
    const char **words = calloc(count + 3, sizeof *words);
    words[0] = "sh";
    words[1] = script;
    words[2] = report;
    for (int i = 1; i < count; i++) words[i + 2] = arguments[i];
    _spawnv(_P_NOWAIT, "Z:\\bin\\sh", words);

    FILE *file;
    for (int waits = 0; !(file = fopen(report, "r")); waits++) {
        if (waits > 6000) return 127;
        Sleep(50);
    }
    int status = 127;
    if (fscanf(file, "%d\n", &status) == 1)
        for (int byte; (byte = getc(file)) != EOF;) putc(byte, stderr);
    fclose(file);
    remove(report);
    return status;
}

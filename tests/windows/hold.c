/* Holds the file that it is given as a viewer of PDF files does, until its input ends. */

#include <stdio.h>
#include <windows.h>

int main(int count, char **arguments) {
    HANDLE file = CreateFileA(arguments[count - 1], GENERIC_READ, FILE_SHARE_READ, NULL, OPEN_EXISTING, 0, NULL);
    puts(file == INVALID_HANDLE_VALUE ? "failed" : "holding");
    fflush(stdout);
    return getchar() != EOF;
}

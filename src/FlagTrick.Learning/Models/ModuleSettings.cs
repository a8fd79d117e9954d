using System.Runtime.CompilerServices;

// Serving a row takes tens of nanoseconds, of which zeroing its stack scratch would be a large part.
[module: SkipLocalsInit]

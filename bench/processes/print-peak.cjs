// Loaded before a program, to end its standard error with its peak of resident memory in bytes.
process.on('exit', () => console.error(1024 * process.resourceUsage().maxRSS));

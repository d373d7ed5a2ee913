// Loaded first into a process under measurement, to report its peak memory on descriptor 3.

const { writeSync } = require('node:fs');

process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS)));

// Loaded before a program, to end its standard error with its peak of resident memory in bytes.
import { peakBytes } from '../heap.mjs';

process.on('exit', () => console.error(peakBytes()));

// Every entry point that can open a serialised metric imports this file for its effect.
import * as classes from './classes';
import { Breakdown } from './compose/breakdown';
import { registerBuiltIns } from './metrics/registry';

registerBuiltIns({ ...classes, Breakdown });

#!/usr/bin/env node
import './built-ins';
import { main } from './command/main';

void main(process.argv.slice(2));

// Prints the totals of vitest's JSON reports on one line.
import { readFileSync } from 'node:fs';

const testResults = process.argv.slice(2).flatMap((path) => JSON.parse(readFileSync(path, 'utf8')).testResults);
const count = (tests, status) => tests.filter((test) => test.status === status).length;
const tests = testResults.flatMap((file) => file.assertionResults);
// A file that cannot load, or whose set-up fails, has no failed test of its own.
const broken = testResults.filter((file) => file.status === 'failed' && count(file.assertionResults, 'failed') === 0);
const [passed, failed] = [count(tests, 'passed'), count(tests, 'failed')];
console.log(`${passed} passed, ${failed + broken.length} failed, ${tests.length - passed - failed} skipped`);

// Prints the totals of a vitest JSON report on one line.
import { readFileSync } from 'node:fs';

const { testResults } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const count = (tests, status) => tests.filter((test) => test.status === status).length;
const tests = testResults.flatMap((file) => file.assertionResults);
// A file that cannot load, or whose set-up fails, has no failed test of its own.
const broken = testResults.filter((file) => file.status === 'failed' && count(file.assertionResults, 'failed') === 0);
const [passed, failed] = [count(tests, 'passed'), count(tests, 'failed')];
console.log(`${passed} passed, ${failed + broken.length} failed, ${tests.length - passed - failed} skipped`);

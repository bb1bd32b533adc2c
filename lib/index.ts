export type { PromiseOr } from '../src/promise-or';

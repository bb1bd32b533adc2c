// Makes our code load the oldest BullMQ and ioredis that it admits.

const Module = require('node:module');

const resolve = Module._resolveFilename;
Module._resolveFilename = function (request, parent, ...rest) {
  const isLibrary = parent?.filename?.includes('node_modules');
  const name = isLibrary ? request : request.replace(/^(bullmq|ioredis)(?=$|\/)/, '$1-oldest');
  return resolve.call(this, name, parent, ...rest);
};

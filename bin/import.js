// Code that V8 restores from its cache cannot call import() itself.
module.exports = (url) => import(url);

// Package reshape rewrites code that the vectoriser could not take as it stands
// into plain counted loops that it can. Each rewrite keeps the order of effects,
// and suits the portable path as well.
package reshape

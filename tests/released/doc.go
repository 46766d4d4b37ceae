// Package released tests the two promises made to the users of a release: the
// files that it generated work with today's runtime, and its sources work with
// today's compiler.
//
// testdata/examples.zip holds the folders kernels, paper, quickstart and staging
// of examples at commit db7bacacf9317b559167989ff6e5c062337e75eb. The tests that
// import the compiler are left out, and that commit's "elevator gen --tests" was
// run on quickstart and staging. It must never be regenerated.
package released

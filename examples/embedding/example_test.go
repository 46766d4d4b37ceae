package embedding_test

import (
	"fmt"
	"log"
	"strings"

	"example.com/elevator/backend"
	"example.com/elevator/check"
	"example.com/elevator/frontend"
	"example.com/elevator/stage"
)

// compile turns source text into the files of a Go package.
func compile(text string, defines map[string]string) ([]backend.File, error) {
	program, err := frontend.Load("power.elev", frontend.Config{
		Overlay: map[string][]byte{"power.elev": []byte(text)},
		Defines: defines,
	})
	if err != nil {
		return nil, err
	}
	checked, err := check.Program(program)
	if err != nil {
		return nil, err
	}
	staged, err := stage.Run(checked.Core, stage.Config{Limits: frontend.Limits{Steps: 1_000_000}})
	if err != nil {
		return nil, err
	}
	output, err := backend.Generate(staged, backend.Config{Package: "power"})
	if err != nil {
		return nil, err
	}
	return output.Files, nil
}

func Example() {
	files, err := compile(`
degree : Int = 2;;
power (static n : Int) (x : Int) : Int = static if n == 1 then x else x * power (n - 1) x;;
export Power = power degree;;
`, map[string]string{"degree": "3"})
	if err != nil {
		log.Fatal(err)
	}
	code := string(files[0].Content)
	fmt.Println(files[0].Name)
	fmt.Print(code[strings.Index(code, "func Power"):])
	// Output:
	// power_elev.go
	// func Power(x int) int {
	// 	return x * (x * x)
	// }
}

func Example_diagnostics() {
	_, err := compile("export Next (count : Int) : Int = cuont + 1;;", nil)
	for _, d := range frontend.Diagnostics(err) {
		line, column := d.Span.File.Position(d.Span.Start)
		fmt.Printf("%q at line %d, column %d: %s\n", d.Span.Text(), line, column, d.Hint)
	}
	// Output:
	// "cuont" at line 1, column 35: did you mean count?
}

package lariat_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/dataset"
)

func ExampleFit() {
	data, err := dataset.Open("testdata/sample.svm")
	if err != nil {
		log.Fatal(err)
	}
	model, err := lariat.Fit(context.Background(), data.X, data.Y, lariat.Options{LambdaRatio: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Fit.Status, "with", len(model.Coefficients.Index), "non-zeros")
	fmt.Printf("objective %.4f\n", model.Fit.Objective)
	// Output:
	// converged with 10 non-zeros
	// objective 0.0877
}

func ExamplePath() {
	data, err := dataset.Open("testdata/sample.svm")
	if err != nil {
		log.Fatal(err)
	}
	models, err := lariat.Path(context.Background(), data.X, data.Y, lariat.PathOptions{Lambdas: 3, MinRatio: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	for _, model := range models {
		fmt.Printf("λ = %.4f: %d non-zeros\n", model.Lambda, len(model.Coefficients.Index))
	}
	// Output:
	// λ = 0.0426: 0 non-zeros
	// λ = 0.0135: 5 non-zeros
	// λ = 0.0043: 10 non-zeros
}

func ExampleCrossValidate() {
	data, err := dataset.Open("testdata/sample.svm")
	if err != nil {
		log.Fatal(err)
	}
	options := lariat.CVOptions{Folds: 10, Rule: lariat.Rule1SE}
	options.Standardize = true
	result, err := lariat.CrossValidate(context.Background(), data.X, data.Y, options)
	if err != nil {
		log.Fatal(err)
	}
	predictions, err := result.Model.Predict(data.X)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("λ = %.2f predicts %.1f for %.1f\n", result.Lambda1SE, predictions[0], data.Y[0])
	// Output:
	// λ = 0.02 predicts -1.0 for -1.0
}

func ExampleModel_Probabilities() {
	builder := csc.NewBuilder(4, 1)
	for i, hours := range []float64{1, 2, 3, 4} {
		builder.Add(i, 0, hours)
	}
	x, err := builder.Build()
	if err != nil {
		log.Fatal(err)
	}
	passed := []float64{0, 0, 1, 1}
	model, err := lariat.Fit(context.Background(), x, passed, lariat.Options{Loss: lariat.Logistic, Lambda: new(0.1)})
	if err != nil {
		log.Fatal(err)
	}
	probabilities, err := model.Probabilities(x)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", probabilities)
	// Output:
	// [0.0 0.3 0.7 1.0]
}

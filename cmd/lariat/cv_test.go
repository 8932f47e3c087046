package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/lariat-go/lariat"
)

func TestRidgeValidationBracketsItsBestLambda(t *testing.T) {
	path, dataDir := sample, os.Getenv("LARIAT_DATA")
	if dataDir == "" {
		t.Log("LARIAT_DATA is not set, so the generated sample stands in for diabetes")
	} else {
		path = filepath.Join(dataDir, "diabetes.tsv")
	}
	var stdout, stderr bytes.Buffer
	c := &console{stdout: bufio.NewWriter(&stdout), stderr: &stderr}
	if code := run(t.Context(), c, []string{"cv", path, "--standardize", "--l1-ratio", "0", "--json"}); code != 0 {
		t.Fatalf("exit code %d: %s", code, &stderr)
	}
	var result lariat.CVResult
	if err := json.Unmarshal(stdout.Bytes(), &result); err != nil {
		t.Fatal(err)
	}
	chosen := slices.Index(result.Lambdas, result.LambdaMin)
	if chosen == 0 || chosen == len(result.Lambdas)-1 {
		t.Errorf("the best λ is at step %d", chosen)
	}
	if score := result.Mean[chosen]; dataDir != "" && (score < 2900 || score > 3100) {
		t.Errorf("the error on diabetes is %v, want about 3,000", score)
	}
}

package main

import (
	"fmt"
	"go/types"
	"strings"
)

// promises lists what a user of pkg may rely on. A compatible change only adds lines.
func promises(pkg *types.Package) (list []string) {
	promise := func(format string, args ...any) {
		list = append(list, strings.TrimSpace(pkg.Name()+": "+fmt.Sprintf(format, args...)))
	}
	for _, name := range pkg.Scope().Names() {
		object := pkg.Scope().Lookup(name)
		if !object.Exported() {
			continue
		}
		switch object := object.(type) {
		case *types.Const:
			promise("const %s %s = %s", name, spell(object.Type()), object.Val().ExactString())
		case *types.Var:
			promise("var %s %s", name, spell(object.Type()))
		case *types.Func:
			promise("func %s%s", name, signature(object.Signature()))
		case *types.TypeName:
			for _, fact := range typeFacts(object) {
				promise("type %s %s", name, fact)
			}
		}
	}
	return list
}

func typeFacts(name *types.TypeName) (facts []string) {
	t := name.Type()
	if name.IsAlias() {
		return []string{"= " + spell(types.Unalias(t))}
	}
	if fields, ok := t.Underlying().(*types.Struct); ok {
		facts = structFacts(fields)
	} else {
		// An interface is one line, since a new method breaks its implementations.
		facts = []string{spell(t.Underlying())}
	}
	// A method of the value is also one of the pointer, so it makes two promises.
	for kind, receiver := range map[string]types.Type{"value": t, "pointer": types.NewPointer(t)} {
		for selection := range types.NewMethodSet(receiver).Methods() {
			if method := selection.Obj().(*types.Func); method.Exported() {
				facts = append(facts, kind+" method "+method.Name()+signature(method.Signature()))
			}
		}
	}
	return facts
}

func structFacts(s *types.Struct) []string {
	facts := []string{"struct"}
	if types.Comparable(s) {
		facts = append(facts, "comparable")
	}
	for k := range s.NumFields() {
		field := s.Field(k)
		if field.Exported() {
			facts = append(facts, "field "+field.Name()+" "+spell(field.Type())+" "+s.Tag(k))
		}
		if field.Exported() && field.Embedded() {
			facts = append(facts, "embeds "+field.Name())
		}
	}
	return facts
}

func spell(t types.Type) string {
	if function, ok := t.(*types.Signature); ok {
		return "func" + signature(function)
	}
	return types.TypeString(t, (*types.Package).Name)
}

// signature leaves out the names of parameters, which are no part of the API.
func signature(s *types.Signature) string {
	text := typeParameters(s.TypeParams()) + "(" + tuple(s.Params(), s.Variadic()) + ")"
	if s.Results().Len() > 0 {
		text += " (" + tuple(s.Results(), false) + ")"
	}
	return text
}

func typeParameters(list *types.TypeParamList) string {
	if list.Len() == 0 {
		return ""
	}
	var items []string
	for parameter := range list.TypeParams() {
		items = append(items, spell(parameter)+" "+spell(parameter.Constraint()))
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func tuple(t *types.Tuple, variadic bool) string {
	var items []string
	for v := range t.Variables() {
		items = append(items, spell(v.Type()))
	}
	if last := len(items) - 1; variadic {
		items[last] = "..." + strings.TrimPrefix(items[last], "[]")
	}
	return strings.Join(items, ", ")
}
